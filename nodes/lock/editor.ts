import { isPermanent, LOCK_AREAS, lockPayload } from '../../src/protocol/lock';
import { el, t } from '../editor/dom';
import { lockRows, locksOf } from '../editor/lock-rows';
import { register } from '../editor/register';
import { extras, settings } from './settings';

register(settings, {
  ...extras,
  label({ operation }, node) {
    const areas = Object.entries(locksOf(node));
    if (operation !== 'lock' || areas.length === 0) return t(`label.${String(operation)}`);
    const actions = new Set(areas.map(([, action]) => action));
    const names =
      areas.length > 2
        ? t('label.areas', { count: areas.length })
        : areas.map(([area]) => t(`label.area.${area}`)).join(', ');
    return t(`label.some.${actions.size === 1 ? areas[0]![1] : 'mixed'}`, { names });
  },
  prepare(form) {
    const chosen = lockRows(form, t('field.locks.hint'), LOCK_AREAS.toReversed());
    const warning = el('div', { class: 'caen-note caen-danger' });
    form.row('warning').append(warning);
    form.onChange(({ operation, allowIrreversible }) => {
      const permanent = operation !== 'lock' || isPermanent(lockPayload(chosen()));
      warning.textContent = permanent
        ? `${t(`warning.${String(operation)}`)} ${allowIrreversible ? '' : t('warning.allow')}`
        : '';
      form.row('password').querySelector('label span')!.textContent = t(
        operation === 'kill' ? 'area.killPassword' : 'field.password.label',
      );
    });
  },
});

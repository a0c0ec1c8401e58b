import { isRecord } from '../../src/input';
import { isPermanent, LOCK_AREAS, lockChoices, lockPayload, type Locks } from '../../src/protocol/lock';
import type { Known } from '../common/settings';
import { choose, el, option, row, t, textOf } from '../editor/dom';
import { register } from '../editor/register';
import { extras, settings } from './settings';

const OFFERED = ['', 'lock', 'unlock', 'permalock', 'permaunlock'];

function locksOf({ locks }: Known): Locks {
  try {
    return lockChoices.parse(locks) ?? {};
  } catch {
    return isRecord(locks) ? locks : {};
  }
}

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
    const saved = locksOf(form.node);
    form.row('locks').classList.add('caen-group');
    form.row('locks').append(el('p', { class: 'caen-muted' }, t('field.locks.hint')));
    const selects = LOCK_AREAS.toReversed().map((area) => {
      const select = el(
        'select',
        { id: `caen-lock-${area}` },
        ...OFFERED.map((action) => option(action, t(`action.${action || 'none'}`))),
      );
      choose(select, textOf(saved[area]));
      form.row('locks').append(row(t(`area.${area}`), select));
      return [area, select] as const;
    });
    const chosen = (): Locks =>
      Object.fromEntries(selects.flatMap(([area, { value }]) => (value ? [[area, value]] : [])));
    const before = textOf(chosen());
    form.onSave(() => textOf(chosen()) !== before && form.store('locks', chosen()));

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

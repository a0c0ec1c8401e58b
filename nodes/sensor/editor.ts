import { isBlank } from '../../src/input';
import { isIrreversible, MODELS, obstacleTo, sensorModel, sensorOperation } from '../../src/reader/sensors/models';
import { el, t } from '../editor/dom';
import { register } from '../editor/register';
import { extras, settings } from './settings';

/** Undefined for `auto`, and where a message or the environment has the name. */
function modelOf(value: unknown) {
  const name = sensorModel.parse(value);
  return name && name !== 'auto' ? MODELS[name] : undefined;
}

register(settings, {
  ...extras,
  faults: {
    operation(raw) {
      const [operation, model] = [sensorOperation.parse(raw.operation), sensorModel.parse(raw.model ?? 'auto')];
      const obstacle = operation && model && obstacleTo(operation, model);
      return obstacle && t(`obstacle.${obstacle}`);
    },
  },
  label({ operation, model }, node) {
    const what = t(`label.${node.operation === '' ? 'any' : String(operation)}`);
    const name = modelOf(model)?.name;
    return name ? `${name}: ${what}` : what;
  },
  prepare(form) {
    const [mailbox, danger] = [el('div', { class: 'caen-note' }), el('div', { class: 'caen-note caen-danger' })];
    form.row('warning').append(mailbox, danger);
    form.onChange(({ model, operation, allowIrreversible }) => {
      const row = modelOf(model);
      mailbox.textContent = row?.kind === 'logger' && row.mailbox ? t('warning.mailbox') : '';
      danger.textContent = isIrreversible(operation)
        ? `${t(`warning.${String(operation)}`)} ${allowIrreversible ? '' : t('warning.allow')}`
        : '';
      const mayBeIrreversible = isIrreversible(operation) || isBlank(form.raw().operation);
      form.row('allowIrreversible').hidden = !mayBeIrreversible && !allowIrreversible;
    });
  },
});

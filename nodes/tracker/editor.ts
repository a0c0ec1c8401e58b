import { isBlank, isRecord } from '../../src/input';
import { el, t, textOf } from '../editor/dom';
import type { Form } from '../editor/form';
import { register } from '../editor/register';
import { topicFault } from '../editor/topic';
import { faultOf } from '../editor/validate';
import { rowFault, zoneRows } from './editor/zone-rows';
import { extras, settings } from './settings';

const FIELDS = ['event', 'zone', 'from', 'epc', 'id', 'time', 'tid', 'gs1', 'iso', 'text', 'item', 'reader', 'antenna'];

const rowsOf = (zones: unknown) => (Array.isArray(zones) ? zones.filter(isRecord) : []);

function zonesFault(zones: unknown[]): string | undefined {
  const faults = rowsOf(zones).map((zone) => rowFault(zone)?.text);
  return faults.find(Boolean) ?? faultOf(settings.zones.input, zones);
}

function prepare(form: Form): void {
  const fault = el('div', { class: 'caen-fault' });
  const rows = zoneRows(rowsOf(form.node.zones), () => form.refresh());
  form.row('zones').append(el('div', { class: 'caen-group' }, rows.element, fault));
  const before = textOf(rows.value());
  form.onChange(() => {
    rows.markFaults();
    fault.textContent = zonesFault(rows.value()) ?? '';
  });
  form.onSave(() => textOf(rows.value()) !== before && form.store('zones', rows.value()));
}

register(settings, {
  ...extras,
  label(_, { zones }) {
    const names = [...new Set(rowsOf(zones).flatMap(({ name }) => (isBlank(name) ? [] : textOf(name))))];
    if (names.length === 0) return t('label.readers');
    return names.length > 2 ? t('label.many', { count: names.length }) : t('label.few', { zones: names.join(', ') });
  },
  faults: {
    topic: ({ topic }) => topicFault(topic, FIELDS),
    zones: ({ zones }) => Array.isArray(zones) && zonesFault(zones),
  },
  prepare,
});

import { t, textOf } from '../editor/dom';
import { register } from '../editor/register';
import { settings } from './settings';

// prettier-ignore
const FIELDS = [
  'epc', 'reader', 'source', 'antenna', 'time', 'readerTime', 'rssi', 'rssiRaw', 'tid', 'pc', 'xpc', 'phase', 'frequency',
  'gs1', 'event', 'from', 'count', 'firstSeen', 'lastSeen', 'peakRssi',
];

register(settings, {
  faults: {
    topic({ topic }, { output }) {
      const known = output === 'list' ? ['reader', 'source'] : FIELDS;
      const names = textOf(topic).includes('{{#') ? [] : [...textOf(topic).matchAll(/{{[{&]?\s*(?:payload\.)?(\w+)/g)];
      const unknown = names.find(([, name]) => !known.includes(name!))?.[1];
      return unknown && t('invalid.topic', { name: unknown, known: known.slice(0, 4).join(', ') });
    },
  },
  label: ({ mode, output }) => t(`label.${String(mode)}.${String(output)}`),
  outputLabels: ({ output }) => [`port.${String(output)}`],
});

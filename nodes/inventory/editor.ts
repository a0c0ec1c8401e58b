import { t } from '../editor/dom';
import { register } from '../editor/register';
import { topicFault } from '../editor/topic';
import { settings } from './settings';

// prettier-ignore
const FIELDS = [
  'epc', 'reader', 'source', 'antenna', 'time', 'readerTime', 'rssi', 'rssiRaw', 'tid', 'pc', 'xpc', 'phase', 'frequency',
  'gs1', 'item', 'text', 'iso', 'chip', 'data', 'event', 'from', 'count', 'firstSeen', 'lastSeen', 'peakRssi',
];

register(settings, {
  faults: {
    topic: ({ topic }, { output }) => topicFault(topic, output === 'list' ? ['reader', 'source'] : FIELDS),
  },
  label: ({ mode, output }) => t(`label.${String(mode)}.${String(output)}`),
  outputLabels: ({ output }) => [`port.${String(output)}`],
});

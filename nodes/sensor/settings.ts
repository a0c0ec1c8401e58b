import {
  DEFAULT_INTERVAL,
  logInterval,
  patienceInput,
  sensorModel,
  sensorOperation,
} from '../../src/reader/sensors/models';
import { is, type Extras, type Table } from '../common/settings';
import { allowIrreversible, tagSettings } from '../common/tag-settings';

export const settings = {
  ...tagSettings,
  model: { input: sensorModel, default: 'auto', blank: true, icon: 'microchip' },
  operation: { input: sensorOperation, default: 'measure', blank: true, icon: 'thermometer-half' },
  interval: {
    input: logInterval,
    default: DEFAULT_INTERVAL,
    when: is('operation', 'start'),
    icon: 'clock-o',
    unit: 'ms',
  },
  allowIrreversible,
  patience: { input: patienceInput, more: true, icon: 'hourglass-half', unit: 'ms' },
} satisfies Table;

export const extras: Extras = { passwords: { password: 'patience' }, slots: { warning: 'interval' } };

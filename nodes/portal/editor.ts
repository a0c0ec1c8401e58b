import { t } from '../editor/dom';
import { register } from '../editor/register';
import { settings } from './settings';

register(settings, {
  outputs: 2,
  label: ({ trigger }) => t(`label.${String(trigger)}`),
  outputLabels: () => ['port.complete', 'port.incomplete'],
});

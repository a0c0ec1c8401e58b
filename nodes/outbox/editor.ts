import { t } from '../editor/dom';
import { register } from '../editor/register';
import { extras, settings } from './settings';

register(settings, {
  ...extras,
  outputs: 3,
  label: () => t('palette'),
  outputLabels: () => ['port.deliver', 'port.refused', 'port.result'],
});

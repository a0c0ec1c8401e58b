import { t } from '../editor/dom';
import { register } from '../editor/register';
import { listPreview } from '../items/editor/preview';
import { extras, settings } from './settings';

register(settings, {
  ...extras,
  ...listPreview,
  outputs: 2,
  label: () => t('palette'),
  outputLabels: () => ['port.result', 'port.progress'],
});

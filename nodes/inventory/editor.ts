import { t } from '../editor/dom';
import { register } from '../editor/register';
import { settings } from './settings';

register(settings, {
  label: ({ mode, output }) => t(`label.${String(mode)}.${String(output)}`),
  outputLabels: ({ output }) => [`port.${String(output)}`],
});

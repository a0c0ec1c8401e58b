import { t } from '../editor/dom';
import { register } from '../editor/register';
import { extras, settings } from './settings';

register(settings, {
  ...extras,
  label: ({ direction }) => t(`label.${String(direction)}`),
  outputLabels: ({ direction }) => [`port.${String(direction)}`],
  prepare: (form) => void $(form.control('property')).typedInput({ types: ['msg'], default: 'msg' }),
});

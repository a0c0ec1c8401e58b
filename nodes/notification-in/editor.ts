import { t } from '../editor/dom';
import { register, shownAs } from '../editor/register';
import { settings } from './settings';

register(settings, {
  inputs: 0,
  label: (_, node) => [t('palette'), shownAs(node, 'listenPort')].filter(Boolean).join(' :'),
  prepare: (form) =>
    form.onChange(({ setup, listenPort }) =>
      form.control('listenPort').classList.toggle('input-error', !setup && !listenPort),
    ),
});

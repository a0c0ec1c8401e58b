import { t } from '../editor/dom';
import { register, shownAs } from '../editor/register';
import { settings } from './settings';

register(settings, {
  inputs: 0,
  label: (_, node) => [t('palette'), shownAs(node, 'listenPort')].filter(Boolean).join(' :'),
  faults: { listenPort: (_, { setup, listenPort }) => !setup && !listenPort && t('invalid.port') },
});

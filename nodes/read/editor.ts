import { t } from '../editor/dom';
import { register, shownAs } from '../editor/register';
import { extras, settings } from './settings';

register(settings, {
  ...extras,
  label: (_, node) => t('label', { bank: shownAs(node, 'bank', 'msg.bank'), address: shownAs(node, 'address', '0') }),
});

import { t } from '../editor/dom';
import { register, shownAs } from '../editor/register';
import { settings } from './settings';

register(settings, {
  label({ mode }, node) {
    const pin = shownAs(node, 'pin', mode === 'pulse' || mode === 'direction' ? 'msg.pin' : '');
    return `${t(`label.${String(mode)}`)} ${pin ? t('label.pin', { pin }) : t('label.all')}`;
  },
});

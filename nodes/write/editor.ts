import { t } from '../editor/dom';
import { register, shownAs } from '../editor/register';
import { settings, writesPassword } from './settings';

register(settings, {
  label: ({ target }, node) =>
    t(`label.${String(target)}`, { bank: shownAs(node, 'bank', 'msg.bank'), address: shownAs(node, 'address', '0') }),
  prepare(form) {
    form.typed(
      'data',
      ['msg', { value: 'template', label: t('template'), icon: 'red/images/typedInput/az.svg' }],
      'msg',
    );
    form.onChange((known) => (form.row('newPassword').hidden = !writesPassword(known)));
    // Left in a hidden row, it would be written in place of the payload if a message set the target.
    form.onSave(() => form.row('newPassword').hidden && (form.control('newPassword').value = ''));
  },
});

import { hexDigits, isBlank } from '../../src/input';
import { t, textOf } from '../editor/dom';
import { register, shownAs } from '../editor/register';
import { extras, settings, writesPassword } from './settings';

register(settings, {
  ...extras,
  label: ({ target }, node) =>
    t(`label.${String(target)}`, { bank: shownAs(node, 'bank', 'msg.bank'), address: shownAs(node, 'address', '0') }),
  faults: {
    data({ data, dataType }, { format }) {
      if (dataType !== 'template') return;
      if (isBlank(data)) return t('invalid.required');
      return (
        format === 'hex' &&
        hexDigits.parse(
          textOf(data)
            .replace(/{{.*?}}+/g, '00')
            .slice(0, 128),
        ) === undefined &&
        t('invalid.notHex')
      );
    },
  },
  prepare(form) {
    form.typed(
      'data',
      ['msg', { value: 'template', label: t('template'), icon: 'red/images/typedInput/az.svg' }],
      'msg',
    );
    let kind = form.raw().dataType;
    form.onChange((known) => {
      form.row('newPassword').hidden = !writesPassword(known);
      const before = kind;
      kind = form.raw().dataType;
      // A date or a lot number is valid hex too, and would be written as that without a word.
      if (kind !== before && kind === 'template' && known.target === 'memory')
        $(form.control('format')).val('text').trigger('change');
    });
    // Left in a hidden row, it would be written in place of the payload if a message set the target.
    form.onSave(() => form.row('newPassword').hidden && (form.control('newPassword').value = ''));
  },
});

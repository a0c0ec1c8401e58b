import { hexDigits, isBlank } from '../../src/input';
import { ENV_VARIABLE } from '../common/template';
import { el, t, textOf } from '../editor/dom';
import { memoryLabel } from '../editor/memory-label';
import { register } from '../editor/register';
import { extras, settings, writesPassword } from './settings';

register(settings, {
  ...extras,
  label: (known, node) => t(`label.${String(known.target)}`, { memory: memoryLabel(known, node) }),
  faults: {
    data({ data, dataType }, { format }) {
      if (dataType !== 'template') return;
      if (isBlank(data)) return t('invalid.required');
      return (
        format === 'hex' &&
        hexDigits.parse(
          textOf(data)
            .replace(ENV_VARIABLE, '00')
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
    const warning = el('div', { class: 'caen-note caen-danger', id: 'caen-words' });
    form.row('warning').append(warning);
    let kind = form.raw().dataType;
    form.onChange((known) => {
      form.row('newPassword').hidden = !writesPassword(known);
      const countsWords = known.address === 2 && (known.bank === 'epc' || known.bank === 'reserved');
      warning.textContent = countsWords ? t(`words.${String(known.bank)}`) : '';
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

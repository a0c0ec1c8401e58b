import { isBlank } from '../../src/input';
import { isPermanent, lockPayload } from '../../src/protocol/lock';
import { el, t } from '../editor/dom';
import type { Form } from '../editor/form';
import { register } from '../editor/register';
import { request } from '../editor/request';
import { isEnv } from '../editor/validate';
import { lockRows } from '../editor/lock-rows';
import { extras, settings } from './settings';

function showNextSerial(form: Form): void {
  const line = el('div', { class: 'caen-note', id: 'caen-next-serial' });
  form.row('next').append(line);
  let asked: string | undefined;
  form.onChange((known) => {
    const { gtin, firstSerial } = form.raw();
    const key = JSON.stringify([gtin, firstSerial, known.lastSerial]);
    if (key === asked) return;
    asked = key;
    line.textContent = '';
    if (!known.gtin && !isEnv(gtin)) return;
    const isUsedUp = (next: number) => typeof known.lastSerial === 'number' && next > known.lastSerial;
    const show = (text: string, isBad: boolean) => {
      if (key !== asked) return;
      line.textContent = text;
      line.classList.toggle('caen-danger', isBad);
    };
    request<{ next: number }>('commission/next', { id: form.node.id, gtin, firstSerial }).then(
      ({ next }) => show(t(isUsedUp(next) ? 'next.usedUp' : 'next.is', { next: String(next) }), isUsedUp(next)),
      (error: Error) => show(error.message, true),
    );
  });
}

register(settings, {
  ...extras,
  outputs: 2,
  outputLabels: () => ['port.output', 'port.answer'],
  label: ({ gtin }, node) => (gtin ? t('label.gtin', { gtin: node.gtin }) : t('palette')),
  faults: {
    lastSerial: (_, { firstSerial, lastSerial }) => Number(lastSerial) < Number(firstSerial) && t('invalid.range'),
  },
  prepare(form) {
    showNextSerial(form);
    const chosen = lockRows(form, t('field.locks.hint'), ['epc', 'accessPassword', 'user', 'killPassword']);
    const warning = el('div', { class: 'caen-note caen-danger', id: 'caen-warning' });
    form.row('warning').append(warning);
    form.onChange(({ allowIrreversible }) => {
      const permanent = isPermanent(lockPayload(chosen()));
      const isOpen = Object.values(chosen()).includes('lock') && isBlank(form.control('password').value);
      const texts = [
        permanent && t('warning.lock'),
        permanent && !allowIrreversible && t('warning.allow'),
        isOpen && t('warning.open'),
      ];
      warning.textContent = texts.filter(Boolean).join(' ');
    });
  },
});

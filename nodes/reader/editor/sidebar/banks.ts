// The memory of the tag that was chosen in the sidebar. It only reads.
import { messageOf } from '../../../../src/errors';
import { chipName, chipOf } from '../../../../src/identity/chip';
import { el, t } from '../../../editor/dom';
import type { Banks, LiveTag } from '../../api';
import { readerPath, request } from '../request';
import { tool } from './parts';

const asText = (hex: string) =>
  new TextDecoder()
    .decode(Uint8Array.from(hex.match(/../g) ?? [], (byte) => parseInt(byte, 16)))
    .replace(/[\p{C}\ufffd]/gu, '·');

function bankView(name: string, bank: Banks[string]): HTMLElement {
  const title = el('b', {}, t(`field.bank.options.${name}`));
  if ('error' in bank) {
    return el(
      'p',
      {},
      title,
      el('div', { class: 'caen-muted' }, t(`sidebar.bank.${bank.error}`, { defaultValue: bank.error })),
    );
  }
  const chip = name === 'tid' && chipOf(bank.hex);
  if (chip) title.append(`: ${chipName(chip)}`);
  const hex = el('div', { class: 'caen-hex' }, bank.hex.replace(/.{4}(?=.)/g, '$& '));
  return el('p', {}, title, hex, el('div', { class: 'caen-hex caen-muted' }, asText(bank.hex)));
}

export class BankPanel {
  readonly element = el('div', { class: 'caen-banks', hidden: '' });

  constructor(private readonly closed: () => void) {}

  async show(readerId: string, { epc, source }: LiveTag): Promise<void> {
    const close = tool('times', t('sidebar.close'), () => this.hide());
    // A later choice takes this body out of the page, so a late answer shows nowhere.
    const body = el('div', {}, t('sidebar.reading'));
    this.element.replaceChildren(
      el('div', { class: 'caen-control' }, el('b', { class: 'caen-hex caen-grow' }, epc), close),
      body,
    );
    this.element.hidden = false;
    try {
      const banks = await request<Banks>(`${readerPath(readerId)}/banks`, { epc, source });
      body.replaceChildren(...Object.entries(banks).map(([name, bank]) => bankView(name, bank)));
    } catch (error) {
      body.replaceChildren(el('div', { class: 'caen-note caen-danger' }, messageOf(error)));
    }
  }

  hide(): void {
    this.element.hidden = true;
    this.closed();
  }
}

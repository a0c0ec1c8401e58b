// What the views of the sidebar share.
import { button, el, t } from '../../../editor/dom';
import type { LiveTag } from '../../api';
import type { TagList } from './tag-list';

export interface View {
  element: HTMLElement;
  /** The tags on the screen, which the runtime then sends with every answer. */
  inView(): string[];
  draw(list: TagList): void;
}

/** The ends of every bar, plot and meter, in dBm. */
export const [WEAKEST, STRONGEST] = [-85, -30];
export const STALE_MS = 3000;

/** From 0 to 1. */
export const shareOf = (rssi = WEAKEST) => Math.min(1, Math.max(0, (rssi - WEAKEST) / (STRONGEST - WEAKEST)));

export const span = (className = '', ...children: (Node | string)[]) => el('span', { class: className }, ...children);

/** Text that has not changed is left alone, so that it can be selected. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** A button that shows only its symbol. */
export function tool(symbol: string, name: string, action: () => void): HTMLButtonElement {
  const element = button(symbol, '', action);
  element.title = element.ariaLabel = name;
  return element;
}

export const ago = (ms: number) =>
  t('sidebar.ago', { time: ms < 120_000 ? `${Math.round(ms / 1000)} s` : `${Math.round(ms / 60_000)} min` });

export const describe = ({ name, epc, identity, chip }: LiveTag) =>
  [name, epc, identity, chip].filter(Boolean).join('\n');

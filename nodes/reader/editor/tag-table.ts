// The sidebar's list of tags. Only the rows in view exist, so its cost does not grow with the tags.
import { el, icon, t } from '../../editor/dom';
import { MAX_LIVE_TAGS, type LiveTag } from '../api';

const ROW_HEIGHT = 60;
const STALE_MS = 3000;
const [WEAKEST, STRONGEST] = [-80, -35];

interface Actions {
  choose(tag: LiveTag): void;
  copy(tag: LiveTag, from: HTMLElement): void;
}

/** A row keeps its elements and changes their text, so that a click is not lost to a redraw. */
function createRow(actions: Actions) {
  const span = (className = '') => el('span', { class: className });
  const parts = {
    epc: span('caen-hex caen-grow'),
    name: span('caen-name'),
    identity: span('caen-muted caen-grow'),
    antenna: span(),
    rssi: span(),
    count: span(),
    age: span('caen-muted'),
  };
  const bar = span('caen-bar');
  const copy = el(
    'button',
    { type: 'button', class: 'red-ui-button red-ui-button-small', title: t('sidebar.copy') },
    icon('clipboard'),
  );
  const element = el(
    'div',
    { class: 'caen-tag', role: 'option', tabindex: '0', style: `height: ${ROW_HEIGHT}px` },
    el('div', {}, parts.epc, copy),
    el('div', {}, parts.name, parts.identity),
    el('div', {}, parts.antenna, bar, parts.rssi, parts.count, parts.age),
  );
  let shown: LiveTag;
  element.addEventListener('click', (event) =>
    copy.contains(event.target as Node) ? actions.copy(shown, copy) : actions.choose(shown),
  );
  element.addEventListener(
    'keydown',
    (event) => event.key === 'Enter' && event.target === element && actions.choose(shown),
  );

  function show(tag: LiveTag, index: number, time: number, chosen: boolean): void {
    const age = Math.max(0, time - tag.lastSeen);
    const texts: Record<keyof typeof parts, string> = {
      epc: tag.epc,
      name: tag.name ?? '',
      identity: tag.identity ?? (tag.name ? '' : t('sidebar.noIdentity')),
      antenna: tag.antenna === undefined ? '' : t('sidebar.antenna', { antenna: tag.antenna }),
      rssi: tag.rssi === undefined ? '' : `${Math.round(tag.rssi)} dBm`,
      count: `×${tag.count}`,
      age:
        age < 1500
          ? t('sidebar.now')
          : t('sidebar.ago', {
              time: age < 120_000 ? `${Math.round(age / 1000)} s` : `${Math.round(age / 60_000)} min`,
            }),
    };
    for (const name of Object.keys(parts) as (keyof typeof parts)[]) {
      if (parts[name].textContent !== texts[name]) parts[name].textContent = texts[name];
    }
    shown = tag;
    element.title = [tag.name, tag.epc, tag.identity].filter(Boolean).join('\n');
    element.style.top = `${index * ROW_HEIGHT}px`;
    element.ariaSelected = String(chosen);
    element.classList.toggle('caen-stale', age > STALE_MS);
    bar.style.setProperty('--level', `${(100 * ((tag.rssi ?? WEAKEST) - WEAKEST)) / (STRONGEST - WEAKEST)}%`);
  }
  return { element, show };
}

export class TagTable {
  readonly element = el('div', { class: 'caen-tags', role: 'listbox' });
  private readonly spacer = el('div');
  private readonly rows: ReturnType<typeof createRow>[] = [];
  private readonly tags = new Map<string, LiveTag>();
  private listed: LiveTag[] = [];
  private filter = '';
  private time = 0;
  private chosen?: string;

  constructor(
    private readonly actions: Actions,
    private readonly counted: (listed: number, all: number) => void,
  ) {
    this.element.append(this.spacer);
    this.element.addEventListener('scroll', () => this.draw());
  }

  update(tags: LiveTag[], time: number): void {
    for (const tag of tags) this.tags.set(tag.epc, tag);
    for (const epc of this.tags.keys()) if (this.tags.size > MAX_LIVE_TAGS) this.tags.delete(epc);
    this.time = time;
    this.list();
  }

  setFilter(text: string): void {
    this.filter = text.trim().toUpperCase();
    this.list();
  }

  select(epc?: string): void {
    this.chosen = epc;
    this.draw();
  }

  clear(): void {
    this.tags.clear();
    this.list();
  }

  private list(): void {
    const { filter } = this;
    const digits = filter.replace(/^0X|[\s:-]/g, '');
    this.listed = [...this.tags.values()].filter(
      (tag) =>
        tag.epc.includes(digits) || [tag.identity, tag.name].some((text) => text?.toUpperCase().includes(filter)),
    );
    this.spacer.style.height = `${this.listed.length * ROW_HEIGHT}px`;
    this.counted(this.listed.length, this.tags.size);
    this.draw();
  }

  private draw(): void {
    const first = Math.floor(this.element.scrollTop / ROW_HEIGHT);
    const inView = this.listed.slice(first, first + Math.ceil(this.element.clientHeight / ROW_HEIGHT) + 1);
    for (const { element } of this.rows.splice(inView.length)) element.remove();
    for (const [i, tag] of inView.entries()) {
      const row = (this.rows[i] ??= createRow(this.actions));
      row.show(tag, first + i, this.time, tag.epc === this.chosen);
      if (!row.element.isConnected) this.element.append(row.element);
    }
  }
}

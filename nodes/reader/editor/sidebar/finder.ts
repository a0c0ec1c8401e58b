// A large meter for one tag, to be read from across a room. Until a tag is chosen it offers the list.
import { el, t } from '../../../editor/dom';
import type { LiveTag } from '../../api';
import { ago, setText, shareOf, span, STALE_MS, tool, type View } from './parts';
import type { TagList } from './tag-list';
import { TagTable } from './tag-table';

/** A silence this short is the reader going round its antennas. After it the meter sinks, and is empty at STALE_MS. */
const HOLD_MS = 1500;
/** Typed digits that match no tag are waited for, once they are as long as the shortest common EPC. */
const WHOLE_EPC = /^([0-9A-F]{4}){4,}$/;

/** The strongest of the antennas that hear it now, or else the one that heard it last. */
function bestOf({ signals = [] }: LiveTag, time: number) {
  const fresh = signals.filter(({ lastSeen }) => time - lastSeen < HOLD_MS);
  return fresh.length > 0
    ? fresh.sort((a, b) => shareOf(b.latest) - shareOf(a.latest))[0]
    : signals.toSorted((a, b) => b.lastSeen - a.lastSeen)[0];
}

export class Finder implements View {
  readonly element: HTMLElement;
  private readonly table = new TagTable(({ epc }) => this.pick(epc));
  private readonly choice = el(
    'div',
    { class: 'caen-view' },
    span('caen-muted', t('sidebar.find.choose')),
    this.table.element,
  );
  private readonly panel: HTMLElement;
  private readonly name = span('caen-name');
  private readonly epc = span('caen-hex caen-grow caen-tail');
  private readonly reading = el('div', { class: 'caen-reading' });
  private readonly meter = el('div', { class: 'caen-meter', role: 'meter', 'aria-label': t('sidebar.find.meter') });
  private readonly detail = el('div', { class: 'caen-muted' });
  private list!: TagList;
  private picked?: string;
  private sought?: string;

  constructor(clearFilter: () => void) {
    const other = tool('times', t('sidebar.find.other'), () => {
      clearFilter();
      this.pick();
    });
    const title = el('div', { class: 'caen-control' }, this.name, this.epc, other);
    this.panel = el('div', { class: 'caen-view caen-finder' }, title, this.reading, this.meter, this.detail);
    this.element = el('div', { class: 'caen-view' }, this.choice, this.panel);
  }

  inView(): string[] {
    return this.sought ? [this.sought] : this.table.inView();
  }

  forget(): void {
    this.picked = undefined;
  }

  draw(list: TagList): void {
    this.list = list;
    this.sought = this.picked ?? this.typed(list);
    this.choice.hidden = !(this.panel.hidden = !this.sought);
    if (!this.sought) return this.table.draw(list);

    const tag = list.tags.get(this.sought);
    const best = tag && bestOf(tag, list.time);
    const age = list.time - (tag?.lastSeen ?? -Infinity);
    const heard = age < STALE_MS ? best : undefined;
    const fading = Math.min(1, (STALE_MS - age) / (STALE_MS - HOLD_MS));
    const level = heard ? Math.round(100 * shareOf(heard.latest) * fading) : 0;
    setText(this.name, tag?.name ?? '');
    setText(this.epc, this.sought);
    const word = t(age < STALE_MS ? 'sidebar.find.heard' : 'sidebar.find.silent');
    setText(this.reading, heard?.latest === undefined ? word : `${Math.round(heard.latest)} dBm`);
    this.meter.ariaValueNow = String(level);
    this.meter.style.setProperty('--level', `${level}%`);
    const antenna = best?.antenna === undefined ? [] : [t('sidebar.find.antenna', { antenna: best.antenna })];
    const when = tag && age > HOLD_MS ? [t('sidebar.find.last', { ago: ago(age) })] : [];
    setText(this.detail, [...antenna, ...when].join(' · '));
  }

  private typed(list: TagList): string | undefined {
    if (!list.filter) return;
    const listed = list.listed();
    if (listed.length === 1) return listed[0]!.epc;
    return listed.length === 0 && WHOLE_EPC.test(list.digits) ? list.digits : undefined;
  }

  private pick(epc?: string): void {
    this.picked = epc;
    this.draw(this.list);
  }
}

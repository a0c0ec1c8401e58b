// The editor's copy of one reader's tags, and the question that keeps it up to date.
import { MAX_IN_VIEW, MAX_LIVE_TAGS, SIGNAL_SECONDS, type Live, type LiveTag } from '../../api';

const TAGS_IN_A_PART = 1000;
/** Servers refuse a long address, and an EPC can have 124 digits. */
const MAX_EPC_TEXT = 3000;

export class TagList {
  readonly tags = new Map<string, LiveTag>();
  filter = '';
  /** The cursor of each part. */
  private cursors = [0];
  private part = 0;
  private begun = 0;
  private clearedAt = 0;
  private clockOffset = 0;
  private withSignals = false;

  /** `ours` has the EPCs that the user has marked. */
  constructor(readonly ours: Set<string>) {}

  /** The runtime's clock. It goes on when no answer comes, so that tags still grow old. */
  get time(): number {
    return performance.now() + this.clockOffset;
  }

  /** The filter as the digits of an EPC. */
  get digits(): string {
    return this.filter.replace(/^0X|[\s:-]/g, '');
  }

  listed(): LiveTag[] {
    const { filter, digits } = this;
    return [...this.tags.values()].filter(
      (tag) =>
        tag.epc.includes(digits) || [tag.identity, tag.name].some((text) => text?.toUpperCase().includes(filter)),
    );
  }

  query(withSignals: boolean, inView: string[]): string {
    if (withSignals !== this.withSignals) this.cursors.fill(0);
    this.withSignals = withSignals;
    const { cursors, part } = this;
    const epcs = [...new Set(inView)].slice(0, MAX_IN_VIEW).join().slice(0, MAX_EPC_TEXT);
    const signals = withSignals ? `&signalsFrom=${this.clearedAt}` : '';
    return `since=${cursors[part]}&part=${part}&parts=${cursors.length}${signals}&inView=${epcs}`;
  }

  /** Takes the answer to the last `query`. */
  update({ tags, time, cursor, total, begun }: Live): void {
    // A deploy may have changed the power, so levels from before it must not be mixed with new ones.
    for (const tag of this.tags.values()) {
      if (begun !== this.begun || time - tag.lastSeen > SIGNAL_SECONDS * 1000) tag.signals = undefined;
    }
    for (const tag of tags) if (tag.lastSeen >= this.clearedAt) this.tags.set(tag.epc, tag);
    for (const epc of this.tags.keys()) if (this.tags.size > MAX_LIVE_TAGS) this.tags.delete(epc);
    this.begun = begun;
    this.clockOffset = time - performance.now();
    this.clearedAt = Math.min(this.clearedAt, time);
    this.cursors[this.part] = cursor;
    const parts = Math.ceil(total / TAGS_IN_A_PART) || 1;
    if (parts !== this.cursors.length) this.cursors = Array<number>(parts).fill(0);
    this.part = (this.part + 1) % parts;
  }

  /** The marks stay. */
  clear(): void {
    this.tags.clear();
    this.clearedAt = Math.floor(this.time);
  }
}

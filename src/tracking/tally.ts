// Many reads to a list with each tag once.
import { MAX_TAGS, type TagRead, type TagSummary } from './read';
import { TagKeys } from './tag-keys';

/** Each entry is the tag's strongest read, with the count and the times of them all. */
export function merged(summary: TagSummary | undefined, read: TagRead & Partial<TagSummary>): TagSummary {
  const { count = 1, firstSeen = read.time, lastSeen = read.time } = read;
  if (!summary) return { ...read, count, firstSeen, lastSeen, ...(read.rssi !== undefined && { peakRssi: read.rssi }) };
  const totals = { count: summary.count + count, firstSeen: summary.firstSeen, lastSeen };
  if ((read.rssi ?? -Infinity) > (summary.peakRssi ?? -Infinity)) {
    const { tid } = summary;
    Object.assign(summary, read, { peakRssi: read.rssi }, tid && { tid });
  }
  if (read.tid) summary.tid = read.tid;
  return Object.assign(summary, totals);
}

export class Tally {
  private readonly tags = new Map<string, TagSummary>();
  private keys = new TagKeys();

  /** `found` gets each new tag, which later reads go on changing. `gainsTid` gets a read that brings a known tag's TID. */
  constructor(
    private readonly found?: (tag: TagSummary) => void,
    private readonly gainsTid?: (read: TagRead) => void,
  ) {}

  get size(): number {
    return this.tags.size;
  }

  /** Gives false for a new tag that does not fit. */
  add(read: TagRead): boolean {
    const key = this.keys.admit(read);
    if (key === undefined) return true;
    const known = this.tags.get(key);
    if (known && read.tid && !known.tid) this.gainsTid?.(read);
    if (known) merged(known, read);
    else if (this.size < MAX_TAGS) {
      const tag = merged(undefined, read);
      this.tags.set(key, tag);
      this.found?.(tag);
    } else {
      this.keys.release(key);
      return false;
    }
    return true;
  }

  /** Gives the list and starts a new one. */
  take(): TagSummary[] {
    const list = [...this.tags.values()];
    this.tags.clear();
    this.keys = new TagKeys();
    return list;
  }
}

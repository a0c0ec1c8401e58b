// Many reads to a list with each tag once.
import { MAX_TAGS, type TagRead, type TagSummary } from './read';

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
  /** By EPC. Blank tags share one, and are told apart where their TIDs were read. */
  private readonly tags = new Map<string, TagSummary[]>();
  size = 0;

  /** Gives false for a new tag that does not fit. */
  add(read: TagRead): boolean {
    const twins = this.tags.get(read.epc) ?? [];
    const known = twins.find(({ tid }) => !tid || !read.tid || tid === read.tid);
    if (!known && this.size >= MAX_TAGS) return false;
    const summary = merged(known, read);
    if (known) return true;
    this.tags.set(read.epc, [...twins, summary]);
    this.size++;
    return true;
  }

  /** Gives the list and starts a new one. */
  take(): TagSummary[] {
    const list = [...this.tags.values()].flat();
    this.tags.clear();
    this.size = 0;
    return list;
  }
}

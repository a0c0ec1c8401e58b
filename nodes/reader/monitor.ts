// The sidebar's table of tags. It listens to the reader only while a sidebar keeps asking.
import type { Reader } from '../../src/reader/reader';
import { isAbsence, type TagRead } from '../../src/tracking/read';
import { now } from '../../src/time';
import { captionsFor } from '../items/naming';
import { MAX_LIVE_TAGS, type Live, type LiveTag } from './api';

const LEASE_MS = 3000;

export class Monitor {
  private readonly tags = new Map<string, { tag: LiveTag; changed: number; pc?: string; tid?: string }>();
  private lease?: NodeJS.Timeout;
  /** It goes by the process's clock, so a cursor from before a redeploy is simply old. */
  private cursor = 0;

  constructor(private readonly reader: Reader) {}

  watch(): void {
    if (!this.lease) this.reader.on('read', this.add);
    clearTimeout(this.lease);
    this.lease = setTimeout(() => this.stop(), LEASE_MS).unref();
    this.cursor = performance.timeOrigin + now();
  }

  poll(since: number): Live {
    this.watch();
    const { state, error, info, stats, streaming } = this.reader;
    const captionsOf = captionsFor(this.reader);
    const tags = [...this.tags.values()]
      .filter(({ changed }) => changed >= since)
      .map(({ tag, pc, tid }) => ({ ...tag, ...captionsOf({ epc: tag.epc, pc, tid }) }));
    return { state, error: error?.message, info, stats, streaming, time: Date.now(), cursor: this.cursor, tags };
  }

  stop(): void {
    clearTimeout(this.lease);
    this.lease = undefined;
    this.reader.off('read', this.add);
    this.tags.clear();
  }

  private readonly add = (read: TagRead): void => {
    if (isAbsence(read)) return;
    const { epc, source, antenna, rssi, time } = read;
    let entry = this.tags.get(epc);
    if (!entry) {
      const [oldest] = this.tags.keys();
      if (this.tags.size >= MAX_LIVE_TAGS) this.tags.delete(oldest!);
      entry = { tag: { epc, source, count: 0, lastSeen: time }, changed: 0 };
      this.tags.set(epc, entry);
    }
    Object.assign(entry.tag, { source, antenna, rssi, lastSeen: time, count: entry.tag.count + 1 });
    // Only some of a reader's nodes may ask for these.
    entry.pc = read.pc ?? entry.pc;
    entry.tid = read.tid ?? entry.tid;
    entry.changed = this.cursor;
  };
}

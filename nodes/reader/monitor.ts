// The sidebar's table of tags. It listens to the reader only while a sidebar keeps asking.
import { decodeEpc } from '../../src/identity/decode';
import type { Reader } from '../../src/reader/reader';
import { isAbsence, type TagRead } from '../../src/tracking/read';
import { now } from '../../src/time';
import { MAX_LIVE_TAGS, type Live, type LiveTag } from './api';

const LEASE_MS = 3000;

export class Monitor {
  private readonly tags = new Map<string, { tag: LiveTag; changed: number }>();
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
    const tags = [...this.tags.values()].filter(({ changed }) => changed >= since).map(({ tag }) => tag);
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
      const gs1 = decodeEpc(epc);
      entry = { tag: { epc, identity: gs1?.elementString ?? gs1?.uri, source, count: 0, lastSeen: time }, changed: 0 };
      this.tags.set(epc, entry);
    }
    Object.assign(entry.tag, { source, antenna, rssi, lastSeen: time, count: entry.tag.count + 1 });
    entry.changed = this.cursor;
  };
}

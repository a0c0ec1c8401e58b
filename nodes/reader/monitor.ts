// The sidebar's table of tags. It listens to the reader only while a sidebar keeps asking.
import { chipName, chipOf } from '../../src/identity/chip';
import type { Reader } from '../../src/reader/reader';
import { isAbsence, type TagRead } from '../../src/tracking/read';
import { now } from '../../src/time';
import { captionsFor } from '../items/naming';
import { MAX_LIVE_TAGS, SIGNAL_SECONDS, type Live, type LiveQuery, type LiveTag } from './api';
import { History } from './survey/history';
import { Lease } from './survey/lease';

interface Entry {
  tag: LiveTag;
  /** Its place in the order of arrival, which decides the part of the list that it is in. */
  number: number;
  changed: number;
  histories: History[];
  pc?: string;
  tid?: string;
}

/** A signal goes on changing after the last read, until that read is out of its half minute. */
const FADING_MS = (SIGNAL_SECONDS + 1) * 1000;

export class Monitor {
  private readonly tags = new Map<string, Entry>();
  private readonly lease = new Lease(() => this.stop());
  /** It goes by the process's clock, so a cursor from before a redeploy is simply old. */
  private cursor = 0;
  private begun = 0;
  private arrivals = 0;

  constructor(private readonly reader: Reader) {}

  watch(): void {
    this.cursor = performance.timeOrigin + now();
    if (!this.lease.held) {
      this.reader.on('read', this.add);
      this.begun = this.cursor;
    }
    this.lease.renew();
  }

  poll({ since, part, parts, signalsFrom, inView }: LiveQuery): Live {
    this.watch();
    const { state, error, info, stats, streaming, settings } = this.reader;
    const { cursor, begun } = this;
    const [time, captionsOf, shown] = [Date.now(), captionsFor(this.reader), new Set(inView)];
    const newsFrom = signalsFrom === undefined ? since : since - FADING_MS;
    const tags: LiveTag[] = [];
    for (const [epc, { tag, number, changed, histories, pc, tid }] of this.tags) {
      if (!shown.has(epc) && (changed < newsFrom || number % parts !== part)) continue;
      const chip = chipOf(tid);
      const signals =
        signalsFrom === undefined
          ? undefined
          : histories.flatMap((history) => history.signal(time, signalsFrom, shown.has(epc)) ?? []);
      tags.push({ ...tag, ...captionsOf({ epc, pc, tid }), chip: chip && chipName(chip), signals });
    }
    const list = { time, cursor, begun, total: this.tags.size, tags };
    return { state, error: error?.message, info, stats, streaming, session: settings.session, ...list };
  }

  stop(): void {
    this.lease.cancel();
    this.reader.off('read', this.add);
    this.tags.clear();
  }

  private readonly add = (read: TagRead): void => {
    if (isAbsence(read)) return;
    const { epc, source, antenna, rssi, time } = read;
    let entry = this.tags.get(epc);
    if (!entry) {
      if (this.tags.size >= MAX_LIVE_TAGS) this.tags.delete(this.tags.keys().next().value!);
      entry = { tag: { epc, source, count: 0, lastSeen: time }, number: this.arrivals++, changed: 0, histories: [] };
      this.tags.set(epc, entry);
    }
    Object.assign(entry.tag, { source, antenna, rssi, lastSeen: time, count: entry.tag.count + 1 });
    // Only some of a reader's nodes may ask for these.
    entry.pc = read.pc ?? entry.pc;
    entry.tid = read.tid ?? entry.tid;
    entry.changed = this.cursor;
    let history = entry.histories.find((each) => each.antenna === antenna);
    if (!history) {
      entry.histories.push((history = new History(antenna)));
      entry.histories.sort((a, b) => (a.antenna ?? -1) - (b.antenna ?? -1));
    }
    history.add(time, rssi);
  };
}

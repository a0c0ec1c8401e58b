// Which antenna has a tag. Another must win clearly and for a while, so a tag between two does not flap.

interface Signal {
  level: number;
  reads: number;
  seenAt: number;
  /** Since when it has been ahead of the antenna that has the tag. */
  aheadSince?: number;
}

const MARGIN_DB = 6;
const HOLD_MS = 500;
const MIN_READS = 3;
/** An antenna that has missed the tag for this long no longer counts. */
const SILENT_MS = 1000;
const SMOOTHING = 0.25;

export class Takeover {
  private readonly signals = new Map<number, Signal>();

  constructor(public antenna: number) {}

  /** Gives true when `antenna` has just taken the tag over. */
  read(antenna: number, rssi: number, clock: number): boolean {
    let signal = this.signals.get(antenna);
    if (!signal || clock - signal.seenAt > SILENT_MS) {
      this.signals.set(antenna, (signal = { level: rssi, reads: 0, seenAt: clock }));
    }
    signal.level += (rssi - signal.level) * SMOOTHING;
    signal.reads++;
    signal.seenAt = clock;

    const holder = this.signals.get(this.antenna);
    const heard = holder !== undefined && clock - holder.seenAt <= SILENT_MS;
    for (const other of this.signals.values()) {
      if (heard && other.level < holder.level + MARGIN_DB) other.aheadSince = undefined;
    }
    if (antenna === this.antenna || (heard && signal.level < holder.level + MARGIN_DB)) return false;
    if (clock - (signal.aheadSince ??= clock) < HOLD_MS || signal.reads < MIN_READS) return false;
    this.antenna = antenna;
    signal.aheadSince = undefined;
    return true;
  }
}

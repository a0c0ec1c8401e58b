// From reads to passes through a door. Its owner passes the clock in, and calls `tick` a few times a second.
// That clock alone orders the reads. The `time` in a read may step, and comes from another host for each reader.
import type { TagRead } from '../read';
import { FULL, TagRows } from '../tag-rows';
import { ByRead } from './by-read';
import { BySignal } from './by-signal';
import { APPROACH_MS, PORTAL_DEFAULTS, type Door, type PortalOptions, type Verdict } from './door';
import { passOf, type Pass } from './pass';
import { AWAY_MS, ELSEWHERE, FLAT_RSSI, INNER, OUTER, portOf, PORTS, Trail, type Layout, type Side } from './trail';
import { MEMORY_MS } from './visit';

/** After a reader has begun to listen, it takes up to this long to hear the tags that were there. */
const FIRST_ROUNDS_MS = 2000;
/** An outage touches a pass that comes this close to it. */
const TOUCH_MS = 1000;
const SWEEP_MS = 5000;

export class Portal {
  private readonly door: Door & { unseenBy: number };
  private readonly rows = new TagRows();
  private readonly layout: Layout;
  private readonly bySignal: BySignal;
  private readonly byRead?: ByRead;
  /** The latest outage. It has no end while it lasts. */
  private outage?: { from: number; to: number };
  private now?: number;
  private keepFrom = -Infinity;
  private sweptAt = -Infinity;

  constructor(
    given: Partial<PortalOptions>,
    private readonly emit: (pass: Pass) => void,
  ) {
    const options = {
      ...PORTAL_DEFAULTS,
      ...Object.fromEntries(Object.entries(given).filter(([, v]) => v !== undefined)),
    };
    const sides = new Array<Side>(PORTS).fill(ELSEWHERE);
    for (const antenna of options.outer) sides[portOf(antenna)] = OUTER;
    for (const antenna of options.inner) sides[portOf(antenna)] = INNER;
    this.layout = { sides, awayMs: Math.min(AWAY_MS, options.quietTime) };
    this.door = {
      options,
      trails: [],
      hasSides: options.outer.length > 0 && options.inner.length > 0,
      unseenBy: Infinity,
      close: (verdict) => this.close(verdict),
    };
    this.bySignal = new BySignal(this.door);
    if (options.trigger === 'read') this.byRead = new ByRead(this.door);
  }

  /** Whether a signal, or a tag that moves, may yet make a pass. */
  get isOpen(): boolean {
    return this.openSince !== Infinity;
  }

  /** With no signal: how often a tag came and went that was too weak to make a pass. */
  get unclaimed(): number {
    return this.byRead?.unclaimed ?? 0;
  }

  /** Gives false for a new tag that does not fit. */
  read(read: TagRead, now: number): boolean {
    if (this.now === undefined) this.advance(now);
    const place = this.rows.locate(read);
    if (place < 0) return place !== FULL;
    const row = this.rows.rowAt(place);
    const trail = (this.door.trails[row] ??= new Trail(row, now, this.layout));
    const port = portOf(read.antenna);
    if (now - trail.seenAt >= this.door.options.quietTime) this.byRead?.beforeReturn(trail, now);
    if (trail.add(read, port, now, this.keepFrom)) this.byRead?.hear(trail, port, read.rssi ?? FLAT_RSSI, now);
    return true;
  }

  signal(on: boolean, now: number): void {
    this.advance(now);
    this.bySignal.signal(on, now);
    this.tick(now);
  }

  /** A reader has not listened since `since`. What is open is sent at once, as interrupted. */
  interrupt(since: number, now: number): void {
    if (this.outage?.to === Infinity) return;
    this.advance(now);
    this.outage = { from: since, to: Infinity };
    this.bySignal.cut(now);
    this.byRead?.cut(now);
    this.bySignal.resume(now);
  }

  /** The readers listen: for the first time, or again. */
  resume(now: number): void {
    this.advance(now);
    this.door.unseenBy = now + FIRST_ROUNDS_MS;
    if (this.outage?.to === Infinity) this.outage.to = now;
  }

  tick(now: number): void {
    this.advance(now);
    this.bySignal.tick(now);
    if (this.bySignal.openSince === undefined) this.byRead?.tick(now);
    this.keepFrom = Math.min(now, this.openSince) - APPROACH_MS - MEMORY_MS;
    if (now - this.sweptAt < SWEEP_MS) return;
    this.sweptAt = now;
    const forgetBefore = Math.min(now - MEMORY_MS, this.openSince - APPROACH_MS);
    for (const trail of this.door.trails) {
      if (!trail || trail.seenAt >= forgetBefore) continue;
      this.door.trails[trail.row] = undefined;
      this.rows.remove(trail.row);
    }
  }

  private get openSince(): number {
    return Math.min(this.bySignal.openSince ?? Infinity, this.byRead?.openSince ?? Infinity);
  }

  private advance(now: number): void {
    if (this.now === undefined) this.door.unseenBy = now + FIRST_ROUNDS_MS;
    this.now = now;
  }

  private close(verdict: Verdict): void {
    const { outage } = this;
    const { start, end, members } = verdict;
    for (const { trail, span } of members) trail.reportedAt = Math.max(trail.reportedAt, span.to);
    this.byRead?.reported(members, this.now!);
    const touched = outage !== undefined && start - TOUCH_MS <= outage.to && end + TOUCH_MS >= outage.from;
    this.emit(passOf(verdict, touched || verdict.closedBy === 'outage', (row) => this.rows.tidOf(row)));
  }
}

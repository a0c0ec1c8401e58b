// From reads to passes through a door. Its owner passes the clock in, and calls `tick` a few times a second.
import { withIdentity } from '../identity/decode';
import { directionOfAll, type Direction } from './direction';
import { MAX_TAGS, type TagRead, type TagSummary } from './read';
import { Stay } from './stay';

export interface PortalOptions {
  /** What opens a pass. One that a read opened closes after `quietTime`, and one that a signal opened on the signal. */
  trigger: 'read' | 'signal';
  quietTime: number;
  maxDuration: number;
  /** How long a pass stays open after its signal has ended. */
  closeDelay: number;
  /** A tag whose signal has been steady for this long is parked. */
  parkedAfter: number;
  outer: number[];
  inner: number[];
}

export interface Pass {
  start: number;
  end: number;
  closedBy: 'quiet' | 'signal' | 'maxDuration';
  direction: Direction;
  count: number;
  tags: (TagSummary & { direction: Direction })[];
  /** The number of tags of each GTIN. */
  gtins: Record<string, number>;
}

/** A parked tag at the edge of the range is read seldom, so it is remembered for this many times `parkedAfter`. */
const PARKED_MEMORY = 6;

export class Portal {
  private readonly stays = new Map<string, Stay>();
  private pass?: { start: number; members: Set<Stay>; closeAt?: number };
  private signalOn = false;
  private sweptAt = -Infinity;

  constructor(
    private readonly options: PortalOptions,
    private readonly emit: (pass: Pass) => void,
  ) {}

  /** The tags of the open pass, or undefined between passes. */
  get size(): number | undefined {
    return this.pass?.members.size;
  }

  /** Gives false for a new tag that does not fit. */
  read(read: TagRead, now: number): boolean {
    const { trigger, outer, inner, parkedAfter, quietTime } = this.options;
    let stay = this.stays.get(read.epc);
    if (!stay && this.stays.size >= MAX_TAGS) return false;
    if (!stay) this.stays.set(read.epc, (stay = new Stay(now)));
    const isMember = this.pass?.members.has(stay) ?? false;
    if (!isMember && now - stay.seenAt > quietTime) stay.forgetEvidence();

    if (stay.sense(read, now)) stay.parked = false;
    // What the signal lets in is part of the pass for as long as the signal lasts, however long it stands there.
    else if (!stay.parked && now - stay.steadySince >= parkedAfter && !(isMember && trigger === 'signal')) {
      if (isMember && !stay.hasMoved) this.pass!.members.delete(stay);
      if (!this.pass?.members.has(stay)) stay.forgetEvidence();
      stay.parked = true;
      stay.wasParked ||= !this.pass?.members.has(stay);
    }
    if (stay.parked) return true;

    const antenna = read.antenna ?? -1;
    stay.add(read, outer.includes(antenna) ? 'outer' : inner.includes(antenna) ? 'inner' : undefined);
    if (trigger === 'read') this.pass ??= { start: now, members: new Set() };
    this.pass?.members.add(stay);
    return true;
  }

  signal(on: boolean, now: number): void {
    if (on === this.signalOn) return;
    this.signalOn = on;
    if (on) this.pass ??= { start: now, members: new Set() };
    if (this.pass) this.pass.closeAt = on ? undefined : now + this.options.closeDelay;
    this.tick(now);
  }

  tick(now: number): void {
    const { pass, options } = this;
    if (pass) {
      if (now >= (pass.closeAt ?? Infinity)) this.close('signal', now);
      else if (now - pass.start >= options.maxDuration) this.close('maxDuration', now);
      else if (options.trigger === 'read' && !this.signalOn && this.isQuiet(now)) this.close('quiet', now);
    }
    if (now - this.sweptAt < options.quietTime / 2) return;
    this.sweptAt = now;
    for (const [epc, stay] of this.stays) {
      const memory = Math.max(options.quietTime, options.parkedAfter * (stay.parked ? PARKED_MEMORY : 0.5));
      if (now - stay.seenAt > memory && !this.pass?.members.has(stay)) this.stays.delete(epc);
    }
  }

  private isQuiet(now: number): boolean {
    const { quietTime } = this.options;
    for (const stay of this.pass!.members) if (!stay.parked && now - stay.seenAt < quietTime) return false;
    return true;
  }

  /** A tag that stood there before the pass belongs to it only if it is seen to go through. */
  private wentThrough(stay: Stay, start: number): boolean {
    const { outer, inner, quietTime, trigger } = this.options;
    if (stay.direction !== 'unknown') return true;
    if (stay.wasParked) return stay.hasMoved && (outer.length === 0 || inner.length === 0);
    return stay.hasMoved || trigger === 'read' || start - stay.steadySince < quietTime;
  }

  private close(closedBy: Pass['closedBy'], end: number): void {
    const { start, members } = this.pass!;
    this.pass = undefined;
    const tags: Pass['tags'] = [];
    const gtins: Pass['gtins'] = {};
    for (const stay of members) {
      const { direction, summary } = stay;
      if (this.wentThrough(stay, start)) {
        const tag = withIdentity({ ...summary!, direction });
        tags.push(tag);
        if (tag.gs1?.gtin) gtins[tag.gs1.gtin] = (gtins[tag.gs1.gtin] ?? 0) + 1;
        // It may come straight back, and is then a newcomer.
        if (!stay.parked && (direction !== 'unknown' || closedBy === 'signal')) this.stays.delete(tag.epc);
      } else if (stay.wasParked) stay.parked = true;
      stay.wasParked ||= stay.parked;
      stay.forgetEvidence();
    }
    if (tags.length === 0 && this.options.trigger === 'read' && closedBy !== 'signal') return;
    const direction = directionOfAll(tags.map((tag) => tag.direction));
    this.emit({ start, end, closedBy, direction, count: tags.length, tags, gtins });
  }
}

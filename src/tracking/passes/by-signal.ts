// Passes that a signal opens and closes. A tag belongs to the one in which it crossed, however long it is heard.
import { APPROACH_MS, heardSince, STEP_MS, unreported, type ClosedBy, type Door } from './door';
import { groupsOf } from './groups';
import { Load } from './load';
import type { Trail } from './trail';
import { MOVED_DB, Visit } from './visit';

interface Signal {
  start: number;
  /** When it ended, with the delay added. */
  end: number;
  /** When it is looked at next. */
  dueAt: number;
  /** A tag that it waits for. */
  straggler?: Trail;
  /** It goes on from a pass that an outage cut short. */
  resumed?: boolean;
}

/** After a signal's end, the longest wait for tags that are still on their way to the second side. */
const SETTLE_MS = 2250;
/** A tag that has not been heard for this long is not waited for. */
const SILENT_MS = 500;
/** A barrier is seldom just between the antennas. A load may cross this far from its signal, or, if no other does, further. */
const [BESIDE_MS, REACH_MS] = [1000, 3000];
/** A tag's reads up to this long before a signal give its level at rest. */
const STANDING_MS = 2000;
/** A weak tag with no companion needs this many reads during the signal. */
const LONE_READS = 3;

export class BySignal {
  private readonly signals: Signal[] = [];
  private isOn = false;

  constructor(private readonly door: Door) {}

  /** When the oldest pass that is not yet judged began. */
  get openSince(): number | undefined {
    return this.signals[0]?.start;
  }

  signal(on: boolean, now: number): void {
    if (on === this.isOn) return;
    this.isOn = on;
    const last = this.signals.at(-1);
    const open = last && last.end > now ? last : undefined;
    if (open) open.end = open.dueAt = on ? Infinity : now + this.door.options.closeDelay;
    else if (on) this.signals.push({ start: now, end: Infinity, dueAt: Infinity });
  }

  tick(now: number): void {
    for (let signal; (signal = this.signals[0]);) {
      const overdue = signal.end > now && now - signal.start >= this.door.options.maxDuration;
      if (!overdue && now < signal.dueAt) return;
      const mayWait = !overdue && now < signal.end + SETTLE_MS;
      const isLate = (visit: Visit) => mayWait && this.isUnderWay(visit, signal.end, now);
      // One tag that is still under way spares a look at all the others.
      const visits =
        signal.straggler && isLate(this.visit(signal.straggler, signal, now)) ? undefined : this.visits(signal, now);
      if (visits) signal.straggler = visits.findLast(isLate)?.trail;
      if (!visits || signal.straggler) {
        signal.dueAt = Math.min(now + STEP_MS, signal.end + SETTLE_MS);
        return;
      }
      this.close(visits, overdue ? 'maxDuration' : 'signal', now);
    }
  }

  /** Closes what is open, since the barrier may open and close unseen during an outage. */
  cut(now: number): void {
    for (let signal; (signal = this.signals[0]);) {
      this.close(this.visits(signal, now), signal.end > now ? 'outage' : 'signal', now);
    }
  }

  /** A barrier that is blocked before and after an outage reports no change, though another load may be in it. */
  resume(now: number): void {
    if (this.isOn && this.signals.length === 0)
      this.signals.push({ start: now, end: Infinity, dueAt: Infinity, resumed: true });
  }

  private visits(signal: Signal, now: number): Visit[] {
    return heardSince(this.door, signal.start - APPROACH_MS)
      .map((trail) => this.visit(trail, signal, now))
      .filter(({ reads }) => reads > 0);
  }

  private visit(trail: Trail, { start }: Signal, now: number): Visit {
    const { options, hasSides, unseenBy } = this.door;
    const restUntil = start - STANDING_MS;
    // On a table, things may lie for some seconds before the button is pressed.
    const arrivedBy = start - (hasSides ? APPROACH_MS : options.parkedAfter);
    const rested = Math.max(arrivedBy, Math.min(unseenBy, restUntil));
    return new Visit(trail, {
      from: unreported(trail, start - APPROACH_MS),
      to: now,
      restedBy: options.parkedAfter === 0 ? -Infinity : rested,
      restUntil: Math.max(restUntil, trail.reportedAt),
    });
  }

  private isUnderWay(visit: Visit, end: number, now: number): boolean {
    if (!this.door.hasSides || visit.kind === 'parked' || now - visit.lastAt > SILENT_MS) return false;
    // Until it has faded, it may still turn back.
    return visit.time > end || !visit.hasLeft(now - SILENT_MS, MOVED_DB);
  }

  private close(visits: Visit[], closedBy: ClosedBy, now: number): void {
    const { start, end: signalEnd, resumed } = this.signals.shift()!;
    const end = Math.min(signalEnd, now);
    const members = this.membersOf(visits, start, end);
    if (resumed && members.size === 0) return;
    const others = visits.filter((visit) => !members.has(visit));
    this.door.close({ start, end, closedBy, members: [...members], others });
  }

  /** The group that crossed nearest to the signal, and others close beside it. Tags still on their way may be the next load. */
  private crossedAt(visits: Visit[], distance: (time: number) => number, end: number): Visit[] {
    const crossed = visits.filter(({ kind, time }) => kind === 'crossed' && distance(time) <= REACH_MS);
    const groups = groupsOf(crossed, BESIDE_MS).map((stays) => {
      const { visit } = stays[stays.length >> 1]!;
      const isNext = visit.time > end && this.isUnderWay(visit, end, visit.span.to);
      return { stays, isNext, away: distance(visit.time) };
    });
    const nearest = groups.reduce((least, { away }) => Math.min(least, away), Infinity);
    const taken = groups.filter(({ away, isNext }) => (away <= BESIDE_MS && !isNext) || away === nearest);
    return taken.flatMap(({ stays }) => stays.map(({ visit }) => visit));
  }

  private membersOf(visits: Visit[], start: number, end: number): Set<Visit> {
    const readsDuring = ({ trail }: Visit) => {
      let all = 0;
      trail.each(unreported(trail, start), end, (_, __, ___, reads) => (all += reads));
      return all;
    };
    const heard = (visit: Visit) => visit.kind !== 'parked' && readsDuring(visit) > 0;
    if (!this.door.hasSides) return new Set(visits.filter(heard));

    const halfway = (end + (this.signals[0]?.start ?? Infinity)) / 2;
    const distance = (time: number) => (time > halfway ? Infinity : Math.max(0, start - time, time - end));
    const came = visits.filter(({ kind }) => kind === 'came');
    const core = [
      this.crossedAt(visits, distance, end),
      came.filter(({ time }) => distance(time) <= BESIDE_MS),
      visits.filter((visit) => visit.kind === 'faint' && readsDuring(visit) >= LONE_READS),
    ].find((tier) => tier.length > 0);
    const load = new Load(core ?? []);
    const neverParked = (visit: Visit) =>
      this.door.options.parkedAfter === 0 && visit.kind !== 'crossed' && heard(visit);
    return new Set([...(core ?? []), ...visits.filter((visit) => load.takes(visit) || neverParked(visit))]);
  }
}

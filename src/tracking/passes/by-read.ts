// Passes with no signal. Tags that were in the door at about the same time make one, so a line that is never quiet
// is still parted into its loads.
import { APPROACH_MS, INSTANT_MS, heardSince, STEP_MS, unreported, type ClosedBy, type Door } from './door';
import { Follower } from './follower';
import { eachTagOnce, firstGroup, stayOf, type Stay } from './groups';
import { Load } from './load';
import type { Trail } from './trail';
import { Visit } from './visit';

const earliest = (times: number[]) => times.reduce((a, b) => Math.min(a, b), Infinity);
const latest = (times: number[]) => times.reduce((a, b) => Math.max(a, b), -Infinity);

export class ByRead {
  /** When the earliest of the visits that are in no pass yet began. */
  openSince?: number;
  /** How many visits were too weak to make a pass. */
  unclaimed = 0;
  private readonly following = new Set<Follower>();
  /** Visits that have ended and can make a pass, and are in none yet. */
  private ended: Stay[] = [];
  /** A tag of the earliest group that was still under way at the last look. */
  private straggler?: { follower: Follower; until: number };
  private steppedAt = -Infinity;

  constructor(private readonly door: Door) {}

  /** A tag may come back before the next step has seen that it had gone. */
  beforeReturn({ follower }: Trail, now: number): void {
    if (follower?.from !== undefined) this.end(follower, now - INSTANT_MS);
  }

  /** For each read that is news, once the trail has it. */
  hear(trail: Trail, port: number, rssi: number, now: number): void {
    const follower = (trail.follower ??= new Follower(trail, this.door));
    if (!follower.hear(port, rssi, now)) return;
    this.following.add(follower);
    this.openSince = Math.min(this.openSince ?? Infinity, follower.from!);
  }

  /** These tags are in a pass now. */
  reported(visits: Visit[], now: number): void {
    const trails = new Set(visits.map(({ trail }) => trail));
    this.ended = this.ended.filter(({ visit }) => !trails.has(visit.trail) || visit.firstAt > visit.trail.reportedAt);
    for (const { follower, reportedAt } of trails) {
      if (follower?.from === undefined || follower.from > reportedAt) continue;
      this.following.delete(follower);
      follower.settle(now - this.door.options.quietTime, now);
    }
  }

  tick(now: number): void {
    // A few tags are looked at with every tick, and many less often.
    const step = Math.min(STEP_MS, this.following.size / 4);
    if (this.openSince === undefined || now - this.steppedAt < step) return;
    this.steppedAt = now;
    let since = Infinity;
    for (const follower of this.following) if (!this.end(follower, now)) since = Math.min(since, follower.from!);
    const overdue = now - since >= this.door.options.maxDuration;
    if (overdue || (this.ended.length > 0 && !this.isHeldUp(now))) this.part(now);
    // A tag that never rests and never makes a pass is not followed for ever.
    if (overdue) this.giveUp(now, ({ from }) => now - from! >= this.door.options.maxDuration);
    since = Math.min(since, earliest(this.ended.map(({ visit }) => visit.span.from)));
    this.openSince = since === Infinity ? undefined : since;
  }

  /** Closes what is open, since a load may leave and the next may come unseen during an outage. */
  cut(now: number): void {
    // Tags that were there when the reader began have not had the time to show that they are parked.
    this.giveUp(now, (follower) => follower.from! <= this.door.unseenBy && follower.visit(now).kind !== 'crossed');
    this.part(now, 'outage');
    this.giveUp(now, () => true);
    this.openSince = undefined;
  }

  /** Gives whether its visit is over. */
  private end(follower: Follower, now: number): boolean {
    const visit = follower.end(now);
    if (!visit) return false;
    this.following.delete(follower);
    if (this.leads(visit)) this.ended.push(stayOf(visit));
    else if (visit.kind === 'faint') this.unclaimed++;
    return true;
  }

  /** Parting looks at every tag under way, so it is not tried again while it would fail for the same tag. */
  private isHeldUp(now: number): boolean {
    const { straggler } = this;
    return straggler !== undefined && now < straggler.until && this.following.has(straggler.follower);
  }

  private leads({ kind }: Visit): boolean {
    const { hasSides, options } = this.door;
    return kind === 'faint' ? !hasSides || options.parkedAfter === 0 : kind !== 'parked';
  }

  private giveUp(now: number, test: (follower: Follower) => boolean): void {
    for (const follower of this.following) {
      if (!test(follower)) continue;
      this.following.delete(follower);
      follower.settle(follower.from!, now);
    }
  }

  private part(now: number, cutBy?: ClosedBy): void {
    const { quietTime, maxDuration } = this.door.options;
    const visits = [...this.following].map((follower) => follower.visit(now));
    const underWay = new Set(visits.filter((visit) => visit.reads > 0 && this.leads(visit)).map(stayOf));
    while (this.ended.length + underWay.size > 0) {
      const stays = [...this.ended, ...underWay];
      const core = this.coreOf(stays);
      const [from, to] = [earliest(core.map((stay) => stay.from)), latest(core.map((stay) => stay.to))];
      const load = new Load(core.map(({ visit }) => visit));
      const members = new Set(core);
      for (const stay of stays) {
        const beside = stay.from < to + quietTime / 2;
        if (stay.visit.kind !== 'crossed' && (beside || load.takes(stay.visit))) members.add(stay);
      }
      const late = [...members].filter((stay) => underWay.has(stay)).map(({ visit }) => visit.trail);
      const isOpen = now < to + quietTime || late.length > 0;
      const isOverdue = now - earliest(core.map(({ visit }) => visit.span.from)) >= maxDuration;
      const last = late.reduce<Trail | undefined>((a, b) => (a && a.seenAt >= b.seenAt ? a : b), undefined);
      this.straggler = last && { follower: last.follower!, until: now + quietTime / 2 };
      if (isOpen && !isOverdue && !cutBy) return;
      for (const stay of members) underWay.delete(stay);
      this.ended = this.ended.filter((stay) => !members.has(stay));
      const taken = [...members].map(({ visit }) => visit);
      const spared = stays.filter((stay) => !members.has(stay)).map(({ visit }) => visit);
      this.close(taken, spared, load, { from, closedBy: !isOpen ? 'quiet' : (cutBy ?? 'maxDuration'), now });
    }
  }

  /** The earliest group. Tags that crossed say best when their load went through, so others count only far from those. */
  private coreOf(stays: Stay[]): Stay[] {
    const { quietTime } = this.door.options;
    const [crossed, others] = [true, false].map((wanted) =>
      firstGroup(
        stays.filter(({ visit }) => (visit.kind === 'crossed') === wanted),
        quietTime,
      ),
    ) as [Stay[], Stay[]];
    if (crossed.length === 0) return others;
    const apart = others.length > 0 && latest(others.map(({ to }) => to)) + APPROACH_MS < crossed[0]!.from;
    return apart ? others : crossed;
  }

  /** `spared` are the visits that will make later passes. */
  private close(
    members: Visit[],
    spared: Visit[],
    load: Load,
    when: { from: number; closedBy: ClosedBy; now: number },
  ) {
    const { from, closedBy, now } = when;
    const { start, end } = load.span;
    const judged = new Set([...members, ...spared].map(({ trail }) => trail));
    const since = Math.min(start, from) - APPROACH_MS;
    const rest = heardSince(this.door, start)
      .filter((trail) => !judged.has(trail))
      .map((trail) => {
        const restUntil = Math.max(since, trail.reportedAt);
        return new Visit(trail, { from: unreported(trail, since), to: now, restedBy: since, restUntil });
      })
      .filter(({ reads }) => reads > 0);
    const companions = new Set(rest.filter((visit) => this.door.hasSides && load.takes(visit)));
    const taken = eachTagOnce([...members, ...companions]);
    const trails = new Set(taken.map(({ trail }) => trail));
    const others = eachTagOnce(
      [...spared, ...rest].filter((visit) => !trails.has(visit.trail) && visit.firstAt <= end),
    );
    this.door.close({ start, end, closedBy, members: taken, others });
  }
}

// Visits that were in the door at about the same time are one load.
import { Visit } from './visit';

/** One odd tag does not join two loads that each have this many. */
const SIZEABLE = 4;

/** A visit, and the time that it spent in the door. One with no direction may have stood there for a while. */
export interface Stay {
  visit: Visit;
  from: number;
  to: number;
}

export function stayOf(visit: Visit): Stay {
  const { time } = visit;
  const spread = visit.kind === 'crossed' ? 0 : visit.sides[visit.best].spread;
  return { visit, from: time - spread, to: time + spread };
}

/** The stays up to the first time that the door was empty for `gap`. */
export function firstGroup(stays: Stay[], gap: number): Stay[] {
  stays.sort((a, b) => a.from - b.from);
  let to = -Infinity;
  for (const [i, stay] of stays.entries()) {
    if (i > 0 && stay.from - to >= gap) return stays.slice(0, i);
    const next = i >= SIZEABLE && i + SIZEABLE < stays.length ? stays[i + 1]!.from : to;
    if (i > 0 && next - to >= gap) return stays.slice(0, stay.from - to < next - stay.to ? i + 1 : i);
    to = Math.max(to, stay.to);
  }
  return stays;
}

export function groupsOf(visits: Visit[], gap: number): Stay[][] {
  const groups: Stay[][] = [];
  for (let rest = visits.map(stayOf); rest.length > 0; rest = rest.slice(groups.at(-1)!.length))
    groups.push(firstGroup(rest, gap));
  return groups;
}

/** A tag may come and go several times while its load stands in the door. Its visits then become one. */
export function eachTagOnce(visits: Visit[]): Visit[] {
  const byTag = new Map<Visit['trail'], Visit>();
  for (const visit of visits.toSorted((a, b) => a.firstAt - b.firstAt)) {
    const { trail } = visit;
    const first = byTag.get(trail);
    byTag.set(trail, first ? new Visit(trail, { ...first.span, to: visit.span.to, restedBy: -Infinity }) : visit);
  }
  return [...byTag.values()];
}

// A pass as it is sent.
import { randomUUID } from 'node:crypto';
import { withIdentity } from '../../identity/decode';
import { gtinsOf, type TagSummary } from '../read';
import { directionOfAll, MIN_READS, type Direction } from './direction';
import type { ClosedBy, Verdict } from './door';
import { INNER, OUTER } from './trail';
import { LEAVING_MS, type Visit } from './visit';

/**
 * Why a tag that was heard is not in a pass:
 * - `parked`: it was there before, and did not move.
 * - `weak`: it was heard only from afar.
 * - `earlier`, `later`: it was nearest before this load, or after it.
 */
export type Reason = 'parked' | 'weak' | 'earlier' | 'later';

export interface Pass {
  id: string;
  start: number;
  end: number;
  closedBy: ClosedBy;
  /** A reader was not listening for some of its time, so tags may be missing from it. */
  interrupted: boolean;
  direction: Direction;
  count: number;
  tags: (TagSummary & { direction: Direction })[];
  /** The number of tags of each GTIN. */
  gtins: Record<string, number>;
  ignored: (TagSummary & { reason: Reason })[];
}

function reasonOf(visit: Visit, { start, end }: Verdict): Reason {
  if (visit.kind === 'parked') return start - visit.trail.reportedAt < LEAVING_MS ? 'earlier' : 'parked';
  return visit.kind === 'faint' ? 'weak' : visit.time < (start + end) / 2 ? 'earlier' : 'later';
}

export function passOf(verdict: Verdict, interrupted: boolean, tidOf: (row: number) => string | undefined): Pass {
  const { start, end, closedBy, members, others } = verdict;
  const summaryOf = ({ trail, span }: Visit) => {
    const [summary, tid] = [trail.summary(span.from, span.to), tidOf(trail.row)];
    return withIdentity(tid ? { ...summary, tid } : summary);
  };
  const wellRead = members.filter(
    ({ kind, sides }) => kind !== 'faint' && Math.min(sides[OUTER].reads, sides[INNER].reads) >= MIN_READS,
  );
  const direction = directionOfAll(wellRead.map((visit) => (visit.kind === 'crossed' ? visit.direction : 'unknown')));
  // A few weak reads can fall in order by chance.
  const directionOf = (visit: Visit) => (visit.kind === 'crossed' ? visit.direction : 'unknown');
  const tags = members
    .toSorted((a, b) => a.firstAt - b.firstAt)
    .map((visit) => ({ ...summaryOf(visit), direction: directionOf(visit) }));
  const gtins = gtinsOf(tags);
  const ignored = others.map((visit) => ({ ...summaryOf(visit), reason: reasonOf(visit, verdict) }));
  return { id: randomUUID(), start, end, closedBy, interrupted, direction, count: tags.length, tags, gtins, ignored };
}

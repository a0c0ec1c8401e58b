// What a least RSSI would keep. An inventory node judges each read by itself, so one strong read lets a tag through.
import type { LiveTag } from '../api';

export interface Levels {
  usual: number;
  greatest: number;
}

export type Verdict = 'kept' | 'sometimes' | 'dropped';

export type Advice =
  | { kind: 'unmarked' | 'unheard' }
  | { kind: 'alone'; ours: number }
  | { kind: 'overlap'; ours: number; rest: number }
  | { kind: 'gap'; ours: number; rest: number; value: number };

/** At the antenna that hears it best. Rounded down, so that a whole threshold compares as with the exact levels. */
export function levelsOf({ signals = [] }: LiveTag): Levels | undefined {
  const best = (name: keyof Levels) => Math.floor(Math.max(...signals.map((signal) => signal[name] ?? -Infinity)));
  const usual = best('usual');
  return usual === -Infinity ? undefined : { usual, greatest: best('greatest') };
}

export const verdictOf = ({ usual, greatest }: Levels, threshold: number): Verdict =>
  usual >= threshold ? 'kept' : greatest >= threshold ? 'sometimes' : 'dropped';

/** Looks for a value that keeps the usual read of each of our tags, and no read of any other. */
export function advise(tags: Iterable<LiveTag>, marked: Set<string>): Advice {
  if (marked.size === 0) return { kind: 'unmarked' };
  let [ours, rest] = [Infinity, -Infinity];
  for (const tag of tags) {
    const levels = levelsOf(tag);
    if (levels && marked.has(tag.epc)) ours = Math.min(ours, levels.usual);
    else if (levels) rest = Math.max(rest, levels.greatest);
  }
  if (ours === Infinity) return { kind: 'unheard' };
  if (rest === -Infinity) return { kind: 'alone', ours };
  return ours > rest
    ? { kind: 'gap', ours, rest, value: Math.ceil((ours + rest) / 2) }
    : { kind: 'overlap', ours, rest };
}

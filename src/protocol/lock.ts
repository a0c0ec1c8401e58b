// The Gen2 lock payload: ten mask bits above ten action bits, two of each for an area.
import { invalid } from '../errors';
import { check, choice, integer, isBlank, isRecord, listOf, type Input } from '../input';

export const LOCK_AREAS = ['killPassword', 'accessPassword', 'epc', 'tid', 'user'] as const;
/** In the order of their action bits. The low bit makes the state permanent. */
export const LOCK_ACTIONS = ['unlock', 'permaunlock', 'lock', 'permalock'] as const;

export type LockArea = (typeof LOCK_AREAS)[number];
export type Locks = Partial<Record<LockArea, (typeof LOCK_ACTIONS)[number]>>;

export const blockList = listOf(integer(0, 1023), 'block numbers from 0 to 1023, such as "0, 1"');

export const shiftOf = (area: LockArea) => 8 - 2 * LOCK_AREAS.indexOf(area);

export const lockChoices: Input<Locks> = {
  kind: 'other',
  needs: 'an object such as { "user": "lock" }, with at least one area',
  parse(value) {
    const given = typeof value === 'string' ? parseJson(value) : value;
    if (!isRecord(given)) return;
    const entries = Object.entries(given)
      .filter(([, action]) => !isBlank(action))
      .map(([area, action]) => [
        check('an area of locks', choice(LOCK_AREAS), area),
        check(`locks.${area}`, choice(LOCK_ACTIONS), action),
      ]);
    return entries.length > 0 ? (Object.fromEntries(entries) as Locks) : undefined;
  },
};

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw invalid('locks is text, but not JSON. Write it like { "user": "lock" }.');
  }
}

export function lockPayload(locks: Locks): number {
  return LOCK_AREAS.reduce((payload, area) => {
    const action = locks[area];
    return action ? payload | (((0b11 << 10) | LOCK_ACTIONS.indexOf(action)) << shiftOf(area)) : payload;
  }, 0);
}

export const isPermanent = (payload: number) => ((payload >> 10) & payload & 0b0101010101) !== 0;

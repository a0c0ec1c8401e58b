// Encoding and placing 20,000 labels takes seconds, during which Node-RED must go on.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** How many tags are handled before other work has its turn. */
export const SLICE = 250;

export async function inSlices<T, R>(items: T[], work: (slice: T[]) => R[]): Promise<R[]> {
  const results: R[] = [];
  for (let at = 0; at < items.length; at += SLICE) {
    if (at > 0) await nextTurn();
    results.push(...work(items.slice(at, at + SLICE)));
  }
  return results;
}

export const eachInSlices = <T, R>(items: T[], work: (item: T) => R | R[]) =>
  inSlices(items, (slice) => slice.flatMap(work));

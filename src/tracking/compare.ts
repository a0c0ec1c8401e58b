// What went through a door, against what should have.
import type { Expected } from '../tables/expected';
import type { TagRead } from './read';

export interface Comparison<Tag> {
  /** Nothing is missing, and nothing is unexpected. */
  complete: boolean;
  /** In the form of the list. For a GTIN, `quantity` is how many are short. */
  missing: Expected[];
  unexpected: Tag[];
}

const keyOf = (item: Expected) => JSON.stringify(item);

function keysOf({ epc, gs1 }: TagRead): string[] {
  const { uri = '', sscc = '', gtin = '', serial = '' } = gs1 ?? {};
  return [{ epc }, { uri }, { sscc }, { gtin, serial }].map(keyOf);
}

/** The tags have their `gs1`. A tag that the list names by itself does not count towards a quantity too. */
export function compare<Tag extends TagRead>(tags: Tag[], expected: Expected[]): Comparison<Tag> {
  const named = new Map<string, Expected>();
  const wanted = new Map<string, number>();
  for (const item of expected) {
    if ('quantity' in item) wanted.set(item.gtin, (wanted.get(item.gtin) ?? 0) + item.quantity);
    else named.set(keyOf(item), item);
  }
  const unexpected = tags.filter((tag) => {
    if (keysOf(tag).filter((key) => named.delete(key)).length > 0) return false;
    const gtin = tag.gs1?.gtin ?? '';
    const left = wanted.get(gtin) ?? 0;
    if (left > 0) wanted.set(gtin, left - 1);
    return left === 0;
  });
  const short = [...wanted].filter(([, quantity]) => quantity > 0).map(([gtin, quantity]) => ({ gtin, quantity }));
  const missing = [...[...named.values()].map((item) => ({ ...item })), ...short];
  return { complete: missing.length === 0 && unexpected.length === 0, missing, unexpected };
}

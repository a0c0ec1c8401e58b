// What every table becomes: entries, each with a key and the row that it came from. All of it is plain JSON.

/** A row, by the table's own headers. */
export type Item = Record<string, unknown>;

/** One tag, or a number of tags of a GTIN. */
export type EntryKey =
  | { epc: string; tid?: string }
  | { tid: string }
  | { uri: string }
  | { sscc: string }
  | { elementString: string }
  | { gtin: string; serial: string }
  | { gtin: string; quantity: number };

export type Expected = EntryKey & { item?: Item };

/** Each message gets a row of its own, so that no flow can alter what another sees. */
export function copyOfItem(item: Item): Item {
  const copy = { ...item };
  // Only JSON can bring a cell that is not text or a number.
  for (const name in copy) if (typeof copy[name] === 'object') return structuredClone(item);
  return copy;
}

export const quantityOfEntry = (entry: Expected) => ('quantity' in entry ? entry.quantity : 1);

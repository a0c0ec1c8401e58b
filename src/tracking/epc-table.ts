// Six numbers for each EPC. A Map of objects follows five pointers for a look-up, and with 100,000 tags each is a
// cache miss. The usual EPC fits three integers, so here it shares one slot of 64 bytes with its numbers.

const INLINE_DIGITS = 24;
/** In 32-bit words: the EPC, the row plus one (0 in an empty slot), and then the numbers. */
const SLOT = 16;
const ROW = 3;
const DIGITS = new Int8Array(128).fill(-1);
for (let digit = 0; digit < 16; digit++) DIGITS['0123456789ABCDEF'.charCodeAt(digit)] = digit;

/** A place is an index into `numbers`, and holds until the next `add` or `delete`. A row is the caller's lasting name. */
export class EpcTable {
  numbers = new Float64Array((16 * SLOT) / 2);
  size = 0;
  private slots = new Int32Array(this.numbers.buffer);
  private readonly slotOfRow: number[] = [];
  /** The rows of EPCs of other lengths. Each has a slot too, with its row for a key and the sign turned. */
  private readonly others = new Map<string, number>();
  /** The EPC that was last packed, as a slot whose numbers are 0. */
  private readonly key = new Int32Array(SLOT);

  /** Gives -1 for an EPC that it does not have. */
  find(epc: string): number {
    if (!this.pack(epc)) return this.others.has(epc) ? this.placeOf(this.others.get(epc)!) : -1;
    const at = this.probe(this.key, 0);
    return this.slots[at + ROW] === 0 ? -1 : placeAt(at);
  }

  placeOf(row: number): number {
    return placeAt(this.slotOfRow[row]!);
  }

  rowAt(place: number): number {
    return Math.abs(this.slots[place * 2 - 1]!) - 1;
  }

  /** For an EPC that it does not have. Its numbers are 0. */
  add(epc: string, row: number): number {
    if (++this.size * 2 * SLOT > this.slots.length) this.grow();
    const { key } = this;
    if (this.pack(epc)) key[ROW] = row + 1;
    else {
      this.others.set(epc, row);
      key.set([row, 0, 0, -row - 1]);
    }
    this.put(key);
    return this.placeOf(row);
  }

  delete(epc: string, row: number): void {
    const { slots } = this;
    let at = this.slotOfRow[row]!;
    slots[at + ROW] = 0;
    this.others.delete(epc);
    this.size--;
    // Those behind it may have been pushed there by it, and would not be found across the gap.
    while (slots[(at = (at + SLOT) % slots.length) + ROW] !== 0) {
      const entry = slots.slice(at, at + SLOT);
      slots[at + ROW] = 0;
      this.put(entry);
    }
  }

  private put(entry: Int32Array): void {
    const at = this.probe(entry, entry[ROW]!);
    this.slots.set(entry, at);
    this.slotOfRow[Math.abs(entry[ROW]!) - 1] = at;
  }

  private pack(epc: string): boolean {
    if (epc.length !== INLINE_DIGITS) return false;
    let all = 0;
    for (let i = 0, word = 0; i < INLINE_DIGITS; i++) {
      const digit = DIGITS[epc.charCodeAt(i)] ?? -1;
      all |= digit;
      this.key[i >> 3] = word = (word << 4) | digit;
    }
    return all >= 0;
  }

  /** The slot that holds this EPC, or the empty one where it belongs. A negative `sign` is never an EPC. */
  private probe(key: Int32Array, sign: number): number {
    const { slots } = this;
    const a = key[0]!;
    const b = key[1]!;
    const c = key[2]!;
    let hash = Math.imul(a ^ (a >>> 15), 0x85ebca6b) ^ b;
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35) ^ c;
    hash = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
    const last = slots.length - 1;
    for (let at = ((hash ^ (hash >>> 15)) * SLOT) & last; ; at = (at + SLOT) & last) {
      const row = slots[at + ROW]!;
      if (row === 0 || (slots[at + 2] === c && slots[at + 1] === b && slots[at] === a && row > 0 && sign >= 0))
        return at;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.numbers = new Float64Array(old.length);
    this.slots = new Int32Array(this.numbers.buffer);
    for (let at = 0; at < old.length; at += SLOT) if (old[at + ROW] !== 0) this.put(old.subarray(at, at + SLOT));
  }
}

const placeAt = (slot: number) => slot / 2 + 2;

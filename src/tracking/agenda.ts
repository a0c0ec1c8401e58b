// Row numbers by the slot of time in which they fall due. The rows of a slot are chained through one array, because
// an array for each slot would live just long enough to be costly for the garbage collector.

const END = -1;

export class Agenda {
  /** In order, each with its first row. */
  private readonly slots: number[] = [];
  private readonly firsts: number[] = [];
  private readonly next: number[] = [];
  private taken = -1;

  constructor(private readonly slotMs: number) {}

  add(row: number, time: number): void {
    const slot = Math.max(Math.ceil(time / this.slotMs), this.taken + 1);
    let at = this.slots.length - 1;
    while (at >= 0 && this.slots[at]! > slot) at--;
    if (this.slots[at] !== slot) {
      this.slots.splice(++at, 0, slot);
      this.firsts.splice(at, 0, END);
    }
    this.next[row] = this.firsts[at]!;
    this.firsts[at] = row;
  }

  /** Whether any row that is due by `time` passes the test. */
  some(time: number, test: (row: number) => boolean): boolean {
    for (let at = 0; this.isDue(at, time); at++) {
      for (let row = this.firsts[at]!; row !== END; row = this.next[row]!) if (test(row)) return true;
    }
    return false;
  }

  /** Takes out the rows that are due by `time`. `visit` may add its row again, for a later time. */
  take(time: number, visit: (row: number) => void): void {
    while (this.isDue(0, time)) {
      this.taken = this.slots.shift()!;
      for (let row = this.firsts.shift()!; row !== END;) {
        const following = this.next[row]!;
        visit(row);
        row = following;
      }
    }
  }

  private isDue(at: number, time: number): boolean {
    return at < this.slots.length && this.slots[at]! * this.slotMs <= time;
  }
}

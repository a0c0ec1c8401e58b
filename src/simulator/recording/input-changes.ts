// A client polls the pins, and would miss a short level in one replay and see it in the next. So a recorded change
// waits until the level before it has been polled.
import { isHigh } from '../../protocol/pins';
import type { InputChange } from './entry';

/** Two, so that a watch which debounces sees the level last. */
const POLLS_OF_A_LEVEL = 2;
/** With no poll for this long, nobody is watching. */
const UNWATCHED_MS = 2000;
/** A line this early may give the level at the start, as a pin watch reports it, and be no change. */
const AT_START_MS = 1000;

export class InputChanges {
  private waiting: InputChange[] = [];
  /** For each pin, the polls that its level is still owed. The level before the first change is owed one. */
  private readonly owed: number[];
  private readonly levels: boolean[] = [];
  private readonly foreseen = new Set<number>();
  private unpolledMs = 0;

  /** `polled` says that the present levels have been seen already. */
  constructor(
    private readonly setInput: (pin: number, high: boolean) => void,
    pins: number,
    polled: boolean,
  ) {
    this.owed = Array<number>(pins).fill(polled ? 0 : 1);
  }

  get settled(): boolean {
    return this.waiting.length === 0;
  }

  /** Called as a change is read from the file. A pin that idles at the level of its first change is set to the other. */
  foresee(change: InputChange, inputs: number): void {
    const { time, pin, level } = change;
    const hidden = !this.foreseen.has(pin) && time > AT_START_MS && isHigh(inputs, pin) === level;
    this.foreseen.add(pin);
    if (hidden) this.add({ ...change, level: !level });
  }

  add(change: InputChange): void {
    if (this.levels[change.pin] !== change.level) this.waiting.push(change);
    this.levels[change.pin] = change.level;
  }

  polled(): void {
    this.unpolledMs = 0;
    this.owed.forEach((polls, pin) => (this.owed[pin] = Math.max(0, polls - 1)));
  }

  advance(ms: number): void {
    this.unpolledMs += ms;
    const held: InputChange[] = [];
    for (const change of this.waiting) {
      if (this.owed[change.pin]! > 0 && this.unpolledMs < UNWATCHED_MS) held.push(change);
      else {
        this.setInput(change.pin, change.level);
        this.owed[change.pin] = POLLS_OF_A_LEVEL;
      }
    }
    this.waiting = held;
  }
}

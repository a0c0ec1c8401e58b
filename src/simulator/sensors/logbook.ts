// A logger's registers, and the sampling behind them. It keeps one bin for each quantity, and has no timer:
// the samples that are due are taken when somebody looks.
import type { Climate } from './climate';

const [CONTROL, CLOCK, IN_USE, STORE_VALUES, STORE_TIMES, STATUS, BEGAN, STOPPED] = [
  0x0a, 0x0c, 0x10, 0x11, 0x12, 0x51, 0x6a, 0x6c,
];
const [RESET, FULL_BATTERY] = [1, 3];

interface Channel {
  measure: 'temperatureAt' | 'humidityAt';
  bin: number;
  interval: number;
  last: number;
  count: number;
  log: number;
  end: number;
  fullBit: number;
}

// prettier-ignore
const ONE: Channel[] = [
  { measure: 'temperatureAt', bin: 0, interval: 0x23, last: 0x66, count: 0x67, log: 0x8a, end: 0x1000, fullBit: 2 },
];
// prettier-ignore
const TWO: Channel[] = [
  { ...ONE[0]!, last: 0x62, count: 0x64, end: 0x88a },
  { measure: 'humidityAt', bin: 6, interval: 0x29, last: 0x63, count: 0x65, log: 0x88a, end: 0x108a, fullBit: 10 },
];

export class Logbook {
  readonly words: Uint16Array;
  /** How long a reset takes, in ms. */
  resetTime = 300;
  private readonly channels: Channel[];
  private readonly loggingBit: number;
  private resetEnds?: number;

  /** The RT0013, which has humidity, logs at bit 1 here, as in the one program for it. */
  constructor(
    readonly climate: Climate,
    hasHumidity: boolean,
  ) {
    this.channels = hasHumidity ? TWO : ONE;
    this.loggingBit = hasHumidity ? 0b10 : 0b100;
    this.words = new Uint16Array(this.channels.at(-1)!.end);
    this.erase();
  }

  /** Makes it a logger that was started long enough ago to have this many samples. */
  runFor(samples: number, seconds: number): void {
    for (const { bin, interval } of this.channels) {
      for (const mask of [IN_USE, STORE_VALUES]) this.words[mask]! |= 1 << bin;
      this.words[interval] = seconds;
    }
    const began = Math.floor(Date.now() / 1000) - (samples - 1) * seconds;
    for (const register of [CLOCK, BEGAN]) this.setTime(register, began);
    this.words[CONTROL] = this.loggingBit;
  }

  read(first: number, count: number): number[] | undefined {
    this.catchUp();
    return first + count > this.words.length ? undefined : [...this.words.subarray(first, first + count)];
  }

  /** Gives false for registers that it does not have. */
  write(first: number, values: number[]): boolean {
    if (first + values.length > this.words.length) return false;
    this.catchUp();
    const wasLogging = this.logging;
    this.words.set(values, first);
    const seconds = Math.round(Date.now() / 1000);
    if (this.words[CONTROL]! & RESET) this.resetEnds ??= Date.now() + this.resetTime;
    else if (wasLogging && !this.logging) this.setTime(STOPPED, seconds);
    // A logger that has been stopped does not go on without a reset.
    else if (!wasLogging && this.logging && this.time(BEGAN)) this.words[CONTROL]! &= ~this.loggingBit;
    else if (!wasLogging && this.logging) this.setTime(BEGAN, Math.floor(Date.now() / 1000));
    return true;
  }

  private get logging(): boolean {
    return (this.words[CONTROL]! & this.loggingBit) !== 0;
  }

  private time(register: number): number {
    return this.words[register + 1]! * 0x10000 + this.words[register]!;
  }

  private setTime(register: number, seconds: number): void {
    this.words.set([seconds & 0xffff, seconds >>> 16], register);
  }

  private erase(): void {
    this.words.fill(0, STATUS, STOPPED + 2).fill(0xffff, this.channels[0]!.log);
    this.words[STATUS] = FULL_BATTERY;
    this.words[CONTROL] = 0;
    this.resetEnds = undefined;
  }

  /** Takes the samples that are due, or ends a reset. */
  catchUp(): void {
    if (this.resetEnds === undefined) for (const channel of this.channels) this.sample(channel);
    else if (Date.now() >= this.resetEnds) this.erase();
  }

  private sample({ measure, bin, interval, last, count, log, end, fullBit }: Channel): void {
    const { words } = this;
    const has = (mask: number) => (words[mask]! >> bin) & 1;
    const size = has(STORE_VALUES) + 2 * has(STORE_TIMES);
    while (this.logging && has(IN_USE) && size > 0 && words[interval]! > 0) {
      const [seconds, at] = [this.time(BEGAN) + words[count]! * words[interval]!, log + words[count]! * size];
      if (at + size > end) return void (words[STATUS]! |= 1 << fullBit);
      if (seconds * 1000 > Date.now()) return;
      words[last] = Math.round(this.climate[measure](seconds * 1000) * 32) & 0x1fff;
      if (has(STORE_VALUES)) words[at] = words[last];
      if (has(STORE_TIMES)) this.setTime(at + has(STORE_VALUES), seconds);
      words[count]!++;
    }
  }
}

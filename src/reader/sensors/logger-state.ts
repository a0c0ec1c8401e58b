// What a logger's registers say. No I/O.
import { namesIn } from './battery-free';
import { MODELS, type LoggerModel, type Quantity } from './models';
import type { Flag, Reading } from './result';

// prettier-ignore
export const REGISTER = {
  control: 0x0a, delay: 0x0b, clock: 0x0c, binsInUse: 0x10, storeValues: 0x11, storeTimes: 0x12, status: 0x51, stopped: 0x6c,
};
export const CONTROL = { reset: 0b1, logging: 0b100 };
/** Everything but the log lies in these registers. */
export const STATE = { first: REGISTER.control, count: 100 };

/** A start follows the setting of the clock within this time. */
const SAME_START_MS = 60_000;
const [EARLIEST, UNSET] = [Date.UTC(2000, 0) / 1000, 0xffffffff];

/** Unix seconds with the low word first, as ms. A clock that was never set gives undefined. */
export function timeAt(words: Buffer, offset: number): number | undefined {
  const seconds = words.readUInt16BE(offset + 2) * 0x10000 + words.readUInt16BE(offset);
  return seconds >= EARLIEST && seconds !== UNSET ? seconds * 1000 : undefined;
}

/** Both quantities count 1/32 in 13 bits, and a temperature is in two's complement. */
export function valueOf(word: number, { field, range }: Quantity): { value: number | null; flags: Flag[] } {
  if (word > 0x1fff) return { value: null, flags: ['noValue'] };
  const value = (field === 'temperature' && word > 0xfff ? word - 0x2000 : word) / 32;
  return { value, flags: value < range[0] || value > range[1] ? ['outOfRange'] : [] };
}

/** What an entry of the log holds. */
export interface Layout {
  values: boolean;
  times: boolean;
}

export class LoggerState {
  constructor(
    readonly model: LoggerModel,
    private readonly words: Buffer,
  ) {}

  word(register: number): number {
    return this.words.readUInt16BE((register - STATE.first) * 2);
  }

  time(register?: number): number | undefined {
    return register === undefined ? undefined : timeAt(this.words, (register - STATE.first) * 2);
  }

  has(bits: number): boolean {
    return (this.word(REGISTER.control) & bits) !== 0;
  }

  get sampleCount(): number {
    return this.word(this.model.quantities[0]!.count);
  }

  /** The loggers with a mailbox answer alike, so one that is named wrongly would pass for empty, and could be reset. */
  get likelierModel(): LoggerModel | undefined {
    const isEmpty = this.model.quantities.every(({ count }) => this.word(count) === 0);
    if (!this.model.mailbox || !isEmpty || this.has(CONTROL.reset)) return undefined;
    const hasSamples = ({ count, log }: Quantity) => this.word(count) > 0 && this.word(count) <= log[1] - log[0] + 1;
    return Object.values(MODELS)
      .filter((model) => model.kind === 'logger')
      .find(({ mailbox, quantities }) => mailbox && hasSamples(quantities[0]!));
  }

  get logging(): boolean | null {
    if (!this.model.disputed) return this.has(CONTROL.logging);
    // The logging bit is one of these two.
    return this.has(0b110) && this.time(REGISTER.stopped) === undefined ? null : false;
  }

  /** When logging began, as the logger has noted it. */
  get began(): number | undefined {
    return this.time(this.model.began) ?? this.time(this.model.beganElsewhere);
  }

  /** The time of the first sample. */
  get started(): number | undefined {
    return this.model.began === undefined ? this.time(REGISTER.clock) : this.began;
  }

  get startIsDoubtful(): boolean {
    const isDelayed = this.has(this.model.delayBits) && this.word(REGISTER.delay) > 0;
    const [own = 0, other] = [this.time(this.model.began ?? REGISTER.clock), this.time(this.model.beganElsewhere)];
    return isDelayed || (other !== undefined && Math.abs(other - own) > SAME_START_MS);
  }

  /** The bins in use. A logger that names none is taken to store the values of its first. */
  binsOf({ firstBin, bins, intervals }: Quantity): (Layout & { register: number; interval: number })[] {
    const has = (register: number, bin: number) => ((this.word(register) >> (firstBin + bin)) & 1) === 1;
    const used = [...Array(bins).keys()].filter((bin) => has(REGISTER.binsInUse, bin));
    return (used.length > 0 ? used : [0]).map((bin) => ({
      values: used.length === 0 || has(REGISTER.storeValues, bin),
      times: has(REGISTER.storeTimes, bin),
      register: intervals + bin,
      interval: this.word(intervals + bin) * 1000,
    }));
  }

  /** The time between two entries of the log, if it is always the same. */
  intervalOf(quantity: Quantity): number | undefined {
    const bins = this.binsOf(quantity);
    const { interval } = bins[0]!;
    const isEven = bins.every((bin) => bin.interval === interval && (bin.values || bin.times));
    return isEven && interval > 0 ? interval : undefined;
  }

  get reading(): Reading {
    const { model, logging, started, sampleCount } = this;
    const status = this.word(REGISTER.status);
    const [battery, alarms] = [status & 0b11, namesIn(status, model.alarms)];
    const interval = this.intervalOf(model.quantities[0]!);
    const reading: Reading = { battery, alarms, logging, sampleCount, flags: [] };
    if (interval) reading.interval = interval;
    if (started && (sampleCount > 0 || logging)) reading.started = started;
    const flags = new Set<Flag>();
    for (const quantity of model.quantities) {
      const count = this.word(quantity.count);
      // Before the first sample the register holds 0, which would pass for 0 °C.
      const last = valueOf(count === 0 ? 0xffff : this.word(quantity.last), quantity);
      reading[quantity.field] = last.value;
      if (quantity.field === 'humidity') reading.humiditySampleCount = count;
      for (const flag of last.flags) flags.add(flag);
    }
    const isFull = alarms.some((alarm) => /logFull/i.test(alarm));
    if (sampleCount > 0 && (logging === false || isFull || battery <= (model.stopsAt ?? -1))) flags.add('stale');
    return { ...reading, flags: [...flags] };
  }
}

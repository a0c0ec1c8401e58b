// Watching input pins. A reader does not report changes, so one poll serves all its watchers.
import { isRefusal, unlessRefused, type CaenError } from '../../errors';
import { isHigh } from '../../protocol/pins';
import { now } from '../../time';
import type { ReaderCore } from '../core';

export interface Watcher {
  /** Every input, unless given. */
  pin?: number;
  /** Ms between polls. The shortest among a reader's watchers is used. */
  interval: number;
  /** A new level counts once it has been seen for this many ms. */
  debounce?: number;
  /** Report the level at the first poll too. */
  initial?: boolean;
  change(pin: number, level: boolean): void;
  /** The reader refuses the poll. With no error, it answers again. */
  refused?(error?: CaenError): void;
}

interface PinState {
  level: boolean;
  otherSince?: number;
}

const PINS = [...Array(32).keys()];
/** Where a reader does not say how many pins it has, all have at least these. */
const COMMON_PINS = 4;
const REFUSED_POLL_MS = 2000;

export class PinWatch {
  private readonly watchers = new Map<Watcher, { pins: PinState[]; refusal?: string }>();
  private timer?: NodeJS.Timeout;
  private polling = false;
  private register?: number;
  private outputs = 0;

  constructor(private readonly reader: ReaderCore) {
    reader.on('state', () => this.schedule(0));
  }

  add(watcher: Watcher): () => void {
    this.watchers.set(watcher, { pins: [] });
    this.register = undefined;
    this.schedule(0);
    return () => {
      this.watchers.delete(watcher);
      if (this.watchers.size === 0) clearTimeout(this.timer);
    };
  }

  private schedule(ms: number): void {
    clearTimeout(this.timer);
    if (this.polling || this.watchers.size === 0 || this.reader.state !== 'connected') return;
    this.timer = setTimeout(() => void this.poll(), ms);
  }

  private async poll(): Promise<void> {
    const started = now();
    let refusal: CaenError | undefined;
    this.polling = true;
    try {
      const register = await this.reader.exclusive(async (line) => {
        const register = await line.command('GetIO');
        if (register !== this.register && [...this.watchers.keys()].some(({ pin }) => pin === undefined)) {
          this.outputs = (await unlessRefused(line.command('GetIODirection'))) ?? 0;
        }
        return (this.register = register);
      });
      for (const [watcher, { pins }] of this.watchers) this.reader.guarded(() => this.update(watcher, pins, register));
    } catch (error) {
      // An outage shows in the reader's state, and needs no second report.
      if (isRefusal(error)) refusal = error;
    }
    this.polling = false;
    for (const [watcher, state] of this.watchers) {
      if (state.refusal !== refusal?.code) this.reader.guarded(() => watcher.refused?.(refusal));
      state.refusal = refusal?.code;
    }
    const interval = Math.min(...[...this.watchers.keys()].map((watcher) => watcher.interval));
    this.schedule(refusal ? REFUSED_POLL_MS : Math.max(0, started + interval - now()));
  }

  private update(watcher: Watcher, pins: PinState[], register: number): void {
    for (const pin of watcher.pin === undefined ? PINS : [watcher.pin]) {
      const level = isHigh(register, pin);
      const watched = watcher.pin !== undefined || !isHigh(this.outputs, pin);
      const state = pins[pin];
      if (!state) {
        pins[pin] = { level };
        if (watcher.initial && watched && (pin === watcher.pin || pin < COMMON_PINS || level))
          watcher.change(pin, level);
      } else if (level === state.level) {
        state.otherSince = undefined;
      } else if (now() - (state.otherSince ??= now()) >= (watcher.debounce ?? 0) - 1) {
        pins[pin] = { level };
        if (watched) watcher.change(pin, level);
      }
    }
  }
}

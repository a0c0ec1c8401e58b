// Watching input pins. A reader does not report changes, so one poll serves all its watchers.
import { unlessRefused, type CaenError } from '../../errors';
import { isHigh } from '../../protocol/pins';
import { now } from '../../time';
import type { ReaderCore } from '../core';
import type { Task } from '../link/background';
import type { Line } from '../link/line';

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
  /** The level of `pin` at the first poll, whether or not it is reported. */
  found?(level: boolean): void;
  /** The polls fail. With no error, they work again. */
  refused?(error?: CaenError): void;
}

/** Gets the register of each poll, and as a mask the pins that are being watched. */
export type PollListener = (register: number, watched: number) => void;

interface PinState {
  level: boolean;
  otherSince?: number;
}

const PINS = [...Array(32).keys()];
/** Where a reader does not say how many pins it has, all have at least these. */
export const COMMON_PINS = 4;
const RETRY_MS = [100, 2000] as const;

export class PinWatch {
  private readonly watchers = new Map<Watcher, PinState[]>();
  readonly listeners = new Set<PollListener>();
  private task?: Task;
  private failure?: CaenError;
  private register?: number;
  private outputs = 0;

  constructor(private readonly reader: ReaderCore) {}

  add(watcher: Watcher): () => void {
    this.watchers.set(watcher, []);
    this.register = undefined;
    this.task ??= this.reader.background.add({
      urgency: 'poll',
      retry: RETRY_MS,
      run: (line) => this.poll(line),
      report: (error) => {
        this.failure = error;
        for (const each of this.watchers.keys()) this.reader.guarded(() => each.refused?.(error));
      },
    });
    this.task.runIn(0, 'command');
    if (this.failure) watcher.refused?.(this.failure);
    return () => {
      this.watchers.delete(watcher);
      if (this.watchers.size > 0) return;
      this.task?.cancel();
      this.task = this.failure = undefined;
    };
  }

  private get watched(): number {
    return [...this.watchers.keys()].reduce(
      (mask, { pin }) => mask | (pin === undefined ? ~this.outputs : 1 << pin),
      0,
    );
  }

  private async poll(line: Line): Promise<void> {
    const started = now();
    const register = await line.command('GetIO');
    if (register !== this.register && [...this.watchers.keys()].some(({ pin }) => pin === undefined)) {
      this.outputs = (await unlessRefused(line.command('GetIODirection'))) ?? 0;
    }
    this.register = register;
    for (const [watcher, pins] of this.watchers) this.reader.guarded(() => this.update(watcher, pins, register));
    for (const listener of this.listeners) this.reader.guarded(() => listener(register, this.watched));
    const interval = Math.min(...[...this.watchers.keys()].map((watcher) => watcher.interval));
    // A level that waits for its debounce is looked at again without waiting for a whole turn of the antennas.
    const settling = [...this.watchers.values()].flat().some(({ otherSince }) => otherSince !== undefined);
    this.task?.runIn(Math.max(0, started + interval - now()), settling ? 'command' : 'poll');
  }

  private update(watcher: Watcher, pins: PinState[], register: number): void {
    for (const pin of watcher.pin === undefined ? PINS : [watcher.pin]) {
      const level = isHigh(register, pin);
      const watched = watcher.pin !== undefined || !isHigh(this.outputs, pin);
      const state = pins[pin];
      if (!state) {
        pins[pin] = { level };
        if (pin === watcher.pin) watcher.found?.(level);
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

// The reader's pins, as programs use them. A level is electrical: true is high.
import { CaenError } from '../../errors';
import { boolean, check, choice, integer } from '../../input';
import { isHigh, pinNumber } from '../../protocol/pins';
import type { ReaderCore } from '../core';
import type { JobOptions } from '../link/queue';
import type { PulseEnded } from './pulses';
import { PinWatch, type PollListener, type Watcher } from './watch';

export const registerValue = integer(0, 0xffffffff);
export const pulseDuration = integer(1, 86_400_000);
export const pinDirection = choice(['input', 'output'], true);

export interface PulseOptions extends JobOptions {
  ended?: PulseEnded;
}

const notAnOutput = (pin: number) =>
  new CaenError(
    'VERIFY_FAILED',
    `Pin ${pin} did not change: it is not an output. Add it to "Output pins" in the reader (outputs), or use another pin.`,
  );

export class Gpio {
  private readonly watching: PinWatch;

  constructor(private readonly reader: ReaderCore) {
    this.watching = new PinWatch(reader);
  }

  /** The whole register: bit n is pin n. */
  readAll(options?: JobOptions): Promise<number> {
    return this.reader.exclusive((line) => this.reader.pins.levels(line), options);
  }

  async read(pin: number, options?: JobOptions): Promise<boolean> {
    const checked = check('pin', pinNumber, pin);
    return isHigh(await this.readAll(options), checked);
  }

  async writeAll(register: number, options?: JobOptions): Promise<void> {
    const checked = check('register', registerValue, register);
    await this.reader.exclusive(async (line) => {
      await this.reader.pins.setAll(line, checked);
      this.reader.pulses.forget();
    }, options);
  }

  /** It takes the place of a pulse on that pin. */
  async write(pin: number, level: boolean, options?: JobOptions): Promise<void> {
    const [checked, high] = [check('pin', pinNumber, pin), check('level', boolean, level)];
    await this.reader.exclusive(async (line) => {
      const isOutput = await this.reader.pins.set(line, checked, high, (register) =>
        line.command('SetIO', { register }),
      );
      if (!isOutput) throw notAnOutput(checked);
      this.reader.pulses.forget(checked);
    }, options);
  }

  /** Resolves once the pulse has begun. Another on the same pin starts the time again. Closing ends it early. */
  async pulse(pin: number, duration: number, level = true, options?: PulseOptions): Promise<void> {
    const [checked, high] = [check('pin', pinNumber, pin), check('level', boolean, level)];
    const ms = check('duration', pulseDuration, duration);
    await this.reader.exclusive(async (line) => {
      if (!(await this.reader.pulses.begin(line, checked, high, ms, options?.ended))) throw notAnOutput(checked);
    }, options);
  }

  /** It is set again at each connect, and after a restart of the reader. */
  async setDirection(pin: number, direction: 'input' | 'output', options?: JobOptions): Promise<void> {
    const [checked, way] = [check('pin', pinNumber, pin), check('direction', pinDirection, direction)];
    await this.reader.exclusive((line) => this.reader.pins.choose(line, checked, way === 'output'), options);
  }

  /** The level that the pin gets whenever it is made an output. Without this it keeps the level that it had. */
  restAt(pin: number, level: boolean): void {
    this.reader.pins.restAt(check('pin', pinNumber, pin), check('level', boolean, level));
  }

  /** Gives the function that ends the watch. */
  watch(watcher: Watcher): () => void {
    return this.watching.add(watcher);
  }

  /** Hears the polls that watches make, and causes none. Gives the function that ends it. */
  overhear(listener: PollListener): () => void {
    this.watching.listeners.add(listener);
    return () => void this.watching.listeners.delete(listener);
  }
}

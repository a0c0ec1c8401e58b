// The reader's pins. SetIO writes the whole register, so each change reads it first, in one job.
import { CaenError, hasCode, isRefusal, messageOf, unlessRefused } from '../../errors';
import { boolean, check, choice, integer } from '../../input';
import { isHigh, pinNumber, withPin } from '../../protocol/pins';
import type { State } from '../link/connection';
import type { ReaderCore } from '../core';
import { PinWatch, type Watcher } from './watch';
import type { Line } from '../link/link';
import type { JobOptions } from '../link/queue';

export const registerValue = integer(0, 0xffffffff);
export const pulseDuration = integer(1, 86_400_000);
export const pinDirection = choice(['input', 'output'], true);

interface Pulse {
  /** The level that the pin goes back to. */
  rest: boolean;
  timer?: NodeJS.Timeout;
  due: boolean;
}

const PULSE_RETRY_MS = 250;
/** Pulses that a closed Reader could not end, by its address. A redeploy makes a new Reader, which ends them. */
const orphans = new Map<string, Map<number, Pulse>>();

export class Gpio {
  private readonly pulses = new Map<number, Pulse>();
  /** Outputs whose level GetIO did not give back. The next write of the whole register must not undo them. */
  private readonly unseen = new Map<number, boolean>();
  private readonly watching: PinWatch;

  constructor(private readonly reader: ReaderCore) {
    this.watching = new PinWatch(reader);
    reader.farewells.add(async (line) => {
      for (const [pin, pulse] of this.pulses) await this.rest(line, pin, pulse);
    });
    // The end of a pulse is the one change that outlives an outage: a horn must not stay on.
    reader.on('state', (state) => {
      this.handOver(state);
      for (const [pin, pulse] of this.pulses) {
        if (state === 'closed') pulse.due = true;
        if (pulse.due) this.endAfter(pin, pulse, state === 'connected' ? 0 : undefined);
      }
    });
  }

  /** The whole register: bit n is pin n. */
  readAll(options?: JobOptions): Promise<number> {
    return this.reader.command('GetIO', {}, options);
  }

  async read(pin: number, options?: JobOptions): Promise<boolean> {
    const checked = check('pin', pinNumber, pin);
    return isHigh(await this.readAll(options), checked);
  }

  async writeAll(register: number, options?: JobOptions): Promise<void> {
    const checked = check('register', registerValue, register);
    await this.reader.exclusive(async (line) => {
      await line.command('SetIO', { register: checked });
      this.unseen.clear();
      for (const pin of this.pulses.keys()) this.forget(pin);
    }, options);
  }

  /** It takes the place of a pulse on that pin. */
  async write(pin: number, level: boolean, options?: JobOptions): Promise<void> {
    const [checked, high] = [check('pin', pinNumber, pin), check('level', boolean, level)];
    await this.reader.exclusive(async (line) => {
      await this.set(line, checked, high);
      this.forget(checked);
    }, options);
  }

  /** Resolves once the pulse has begun. Another on the same pin starts the time again. Closing ends it early. */
  async pulse(pin: number, duration: number, level = true, options?: JobOptions): Promise<void> {
    const [checked, high] = [check('pin', pinNumber, pin), check('level', boolean, level)];
    const ms = check('duration', pulseDuration, duration);
    await this.reader.exclusive(async (line) => {
      const begin = () => {
        this.forget(checked);
        const pulse = { rest: !high, due: this.reader.state === 'closed' };
        this.pulses.set(checked, pulse);
        if (!pulse.due) this.endAfter(checked, pulse, ms);
      };
      try {
        await this.set(line, checked, high);
      } catch (error) {
        if (hasCode(error, 'OUTCOME_UNKNOWN')) begin();
        throw error;
      }
      begin();
    }, options);
  }

  async setDirection(pin: number, direction: 'input' | 'output', options?: JobOptions): Promise<void> {
    const [checked, way] = [check('pin', pinNumber, pin), check('direction', pinDirection, direction)];
    await this.reader.exclusive(async (line) => {
      const register = withPin(await line.command('GetIODirection'), checked, way === 'output');
      await line.command('SetIODirection', { register });
    }, options);
  }

  /** Gives the function that ends the watch. */
  watch(watcher: Watcher): () => void {
    return this.watching.add(watcher);
  }

  private async set(line: Line, pin: number, high: boolean): Promise<void> {
    let wanted = await line.command('GetIO');
    this.unseen.delete(pin);
    for (const [each, level] of [...this.unseen, [pin, high] as const]) wanted = withPin(wanted, each, level);
    await line.command('SetIO', { register: wanted });
    // A reader accepts a write to an input and ignores it. A link lost now does not undo the write.
    const register = await line.command('GetIO').catch(() => undefined);
    if (register === undefined || isHigh(register, pin) === high) return;
    const outputs = await unlessRefused(line.command('GetIODirection'));
    if (outputs === undefined || isHigh(outputs, pin)) return void this.unseen.set(pin, high);
    throw new CaenError(
      'VERIFY_FAILED',
      `Pin ${pin} did not change: it is not an output. Set its direction, or use another pin.`,
    );
  }

  private handOver(state: State): void {
    const { kind, address } = this.reader.transport;
    if (kind === 'simulator') return;
    if (state === 'closed' && this.pulses.size > 0) orphans.set(address, this.pulses);
    const left = orphans.get(address);
    if (state !== 'connected' || !left) return;
    orphans.delete(address);
    for (const [pin, pulse] of left) if (!this.pulses.has(pin)) this.pulses.set(pin, pulse);
    if (left !== this.pulses) left.clear();
  }

  private forget(pin: number): void {
    clearTimeout(this.pulses.get(pin)?.timer);
    this.pulses.delete(pin);
  }

  /** With no `ms` it waits for the next connect. */
  private endAfter(pin: number, pulse: Pulse, ms?: number): void {
    clearTimeout(pulse.timer);
    if (ms === undefined) return;
    pulse.timer = setTimeout(() => {
      pulse.due = true;
      this.reader
        .exclusive((line) => this.rest(line, pin, pulse))
        .catch(() => {
          if (this.pulses.get(pin) === pulse && this.reader.state === 'connected')
            this.endAfter(pin, pulse, PULSE_RETRY_MS);
        });
    }, ms);
  }

  private async rest(line: Line, pin: number, pulse: Pulse): Promise<void> {
    if (this.pulses.get(pin) !== pulse) return;
    try {
      await this.set(line, pin, pulse.rest);
    } catch (error) {
      if (!isRefusal(error) && !hasCode(error, 'VERIFY_FAILED')) throw error;
      this.reader.warn(`The pulse on pin ${pin} could not be ended. ${messageOf(error)}`);
    }
    this.forget(pin);
  }
}

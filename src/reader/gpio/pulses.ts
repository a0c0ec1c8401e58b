// The end of a pulse is the one change that outlives an outage, a refusal and a redeploy: a horn must not stay on.
import { CaenError, isRefusal } from '../../errors';
import type { ReaderCore } from '../core';
import type { Task } from '../link/background';
import type { State } from '../link/connection';
import type { Line } from '../link/line';
import { RETRIES } from '../link/link';

/** Gets an error while the pulse cannot be ended, and none once it is over. */
export type PulseEnded = (error?: CaenError) => void;

interface Pulse {
  /** The level that the pin goes back to. */
  rest: boolean;
  task: Task;
  ended?: PulseEnded;
}

const RETRY_MS = [50, 1000] as const;
/** Pulses that a closed Reader could not end, by its address. A redeploy makes a new Reader. */
const orphans = new Map<string, Map<number, Pulse>>();

export class Pulses {
  private readonly pulses = new Map<number, Pulse>();

  constructor(private readonly reader: ReaderCore) {
    reader.farewells.add((line) => this.endAll(line));
    reader.on('state', (state) => this.handOver(state));
  }

  get size(): number {
    return this.pulses.size;
  }

  /** Sets the pin, and its end. Gives false where the pin is an input. */
  async begin(line: Line, pin: number, high: boolean, ms: number, ended?: PulseEnded): Promise<boolean> {
    const { pins } = this.reader;
    pins.restAt(pin, !high);
    const isOutput = await pins.set(line, pin, high, async (register) => {
      // From here on the pin may be on, whatever becomes of the answer.
      const earlier = this.pulses.get(pin);
      const pulse = this.add(pin, !high, ended);
      try {
        await line.command('SetIO', { register });
      } catch (error) {
        if (!isRefusal(error)) throw error;
        pulse.task.cancel();
        if (earlier) this.pulses.set(pin, earlier);
        else this.pulses.delete(pin);
        throw error;
      } finally {
        if (this.pulses.get(pin) === pulse) {
          earlier?.task.cancel();
          this.reader.guarded(() => earlier?.ended?.());
          pulse.task.runIn(this.reader.state === 'connected' ? ms : 0);
        }
      }
    });
    if (!isOutput) this.forget(pin);
    return isOutput;
  }

  /** The pulse on this pin, or on every pin, is over. */
  forget(pin?: number): void {
    for (const [each, { task, ended }] of this.pulses) {
      if (pin !== undefined && each !== pin) continue;
      task.cancel();
      this.pulses.delete(each);
      this.reader.guarded(() => ended?.());
    }
  }

  /** After the link was given up. */
  warnOfOpenEnds(): void {
    for (const pin of this.pulses.keys()) {
      this.reader.warn(`The pulse on pin ${pin} could not be ended, so the pin may be on until the next connect.`);
    }
  }

  private add(pin: number, rest: boolean, ended?: PulseEnded): Pulse {
    const { reader } = this;
    const task = reader.background.add({
      urgency: 'now',
      retry: RETRY_MS,
      run: (line) =>
        this.end(line, pin, rest).catch((error: CaenError) => {
          const text = `The pulse on pin ${pin} could not be ended, so the pin may still be on. It keeps trying.`;
          throw new CaenError(error.code, `${text} ${error.message}`, error.details);
        }),
      report: (error) => {
        if (error) reader.emit('warning', error.message);
        if (error) ended?.(error);
      },
    });
    const pulse = { rest, task, ended };
    this.pulses.set(pin, pulse);
    return pulse;
  }

  /** A pin that a restart has made an input is not driven any more. */
  private async end(line: Line, pin: number, rest: boolean): Promise<void> {
    await this.reader.pins.set(line, pin, rest, (register) => line.set('SetIO', { register }));
    this.forget(pin);
  }

  private async endAll(line: Line): Promise<void> {
    for (let attempt = 0; attempt <= RETRIES; attempt++) {
      for (const [pin, { rest }] of this.pulses) await this.end(line, pin, rest).catch(() => undefined);
    }
  }

  private handOver(state: State): void {
    const { kind, address } = this.reader.transport;
    if (state === 'closed') for (const { task } of this.pulses.values()) task.runIn(0);
    if (kind === 'simulator') return;
    // A pulse may still begin in the job that is running, so the live map is left behind, even if it is empty now.
    if (state === 'closed' && (this.pulses.size > 0 || !orphans.get(address)?.size)) orphans.set(address, this.pulses);
    const left = orphans.get(address);
    if (state !== 'connected' || !left) return;
    orphans.delete(address);
    if (left === this.pulses) return;
    for (const [pin, { rest, task }] of left) {
      task.cancel();
      if (!this.pulses.has(pin)) this.add(pin, rest).task.runIn(0);
    }
    left.clear();
  }
}

// The reader's two pin registers. SetIO writes a whole register, so each change reads it first, in one job.
import { CaenError, isRefusal, unlessRefused } from '../../errors';
import { isHigh, withPin } from '../../protocol/pins';
import type { Line } from '../link/line';
import type { Step } from '../radio/steps';

type Levels = Iterable<readonly [pin: number, high: boolean]>;

const withPins = (register: number, levels: Levels) =>
  [...levels].reduce((sum, [pin, high]) => withPin(sum, pin, high), register);

export class Pins {
  /** For each pin whose direction was set at run time, whether it is an output. */
  private readonly chosen = new Map<number, boolean>();
  /** The pins that this Reader has made outputs. */
  private readonly madeOutputs = new Set<number>();
  private readonly restLevels = new Map<number, boolean>();
  /** Outputs whose level GetIO did not give back. The next write of the whole register must not undo them. */
  private readonly unseen = new Map<number, boolean>();
  /** Pins that were seen to follow a write. True where the direction register called the pin an input all the same. */
  private readonly followed = new Map<number, boolean>();
  private hasWritten = false;

  constructor(private readonly suspectRestart: () => void) {}

  /** The level that the pin gets at the moment that it is made an output. Without one it keeps the level that it has. */
  restAt(pin: number, level: boolean): void {
    this.restLevels.set(pin, level);
  }

  /** The register, with the outputs that this model does not show. */
  async levels(line: Line): Promise<number> {
    return withPins(await line.command('GetIO'), this.unseen);
  }

  async setAll(line: Line, register: number): Promise<void> {
    await line.command('SetIO', { register });
    this.unseen.clear();
    this.hasWritten = true;
  }

  /** Gives false where the pin is an input. `write` sends the register. */
  async set(line: Line, pin: number, high: boolean, write: (register: number) => Promise<unknown>): Promise<boolean> {
    const before = await line.command('GetIO');
    await this.presumeRests(line, before, pin);
    await write(withPin(withPins(before, this.unseen), pin, high));
    if (this.unseen.has(pin)) this.unseen.set(pin, high);
    // A link that is lost now does not undo the write.
    const after = await line.command('GetIO').catch(() => undefined);
    if (after === undefined) return true;
    const shows = isHigh(after, pin) === high;
    const changed = shows && isHigh(before, pin) !== high;
    if (shows) this.unseen.delete(pin);
    if (changed && this.followed.has(pin)) return true;

    // A reader accepts a write to an input and ignores it, and an input may have the wanted level by itself.
    const outputs = await line.command('GetIODirection').catch(() => undefined);
    const isInput = outputs !== undefined && !isHigh(outputs, pin);
    if (changed) this.followed.set(pin, isInput);
    else if (isInput && this.madeOutputs.has(pin)) {
      this.suspectRestart();
      await this.direct(line, [[pin, true]]);
      return this.madeOutputs.has(pin) && this.set(line, pin, high, write);
    } else if (isInput) return shows && this.followed.get(pin) === true;
    else if (!shows && this.followed.has(pin)) {
      throw new CaenError('VERIFY_FAILED', `Pin ${pin} did not change. Check its wiring for a short circuit.`);
    } else if (!shows) this.unseen.set(pin, high);
    return true;
  }

  /** The direction is set again at each connect. */
  async choose(line: Line, pin: number, output: boolean): Promise<void> {
    const before = this.chosen.get(pin);
    this.chosen.set(pin, output);
    await this.direct(line, [[pin, output]]).catch((error: unknown) => {
      if (isRefusal(error) && before === undefined) this.chosen.delete(pin);
      else if (isRefusal(error)) this.chosen.set(pin, before!);
      throw error;
    });
  }

  /** The settings decide the direction of these pins again. */
  release(pins: number[]): void {
    for (const pin of pins) this.chosen.delete(pin);
  }

  /** The directions as a setting of the reader, if there are any to keep. */
  step(outputs: number[] = []): Step | undefined {
    const wanted = new Map([...outputs.map((pin) => [pin, true] as const), ...this.chosen]);
    if (wanted.size === 0) return undefined;
    return {
      what: `outputs ${[...wanted].flatMap(([pin, output]) => (output ? [pin] : [])).join(', ') || 'none'}`,
      makes: outputs.length > 0 ? { outputs } : {},
      apply: (line) => this.direct(line, wanted),
      read: (line) => line.command('GetIODirection'),
      changedBy: ['SetIODirection'],
    };
  }

  /**
   * A model that hides its outputs shows them all as low. Written back, that would switch on whatever is active low.
   * So before this Reader's first write, such outputs are taken to be at rest.
   */
  private async presumeRests(line: Line, shown: number, except: number): Promise<void> {
    if (this.hasWritten) return;
    const doubtful = [...this.restLevels].filter(([pin, high]) => high && pin !== except && !this.unseen.has(pin));
    const outputs = doubtful.length > 0 ? ((await unlessRefused(line.command('GetIODirection'))) ?? 0) : 0;
    this.hasWritten = true;
    if ((shown & outputs) !== 0) return;
    for (const [pin] of doubtful) if (isHigh(outputs, pin)) this.unseen.set(pin, true);
  }

  private async direct(line: Line, wanted: Levels): Promise<void> {
    const before = await line.command('GetIODirection');
    const register = withPins(before, wanted);
    const turned = [...wanted].flatMap(([pin, output]) => (output && !isHigh(before, pin) ? [pin] : []));
    for (const pin of turned) this.unseen.delete(pin);
    const rests = [...this.restLevels].filter(([pin]) => turned.includes(pin));
    const levels = turned.length > 0 ? withPins(await this.levels(line), rests) : undefined;
    // The levels go first, so that no horn sounds for a moment, and again after, for a model that ignores the first.
    const setLevels = async () => levels === undefined || unlessRefused(line.set('SetIO', { register: levels }));
    await setLevels();
    if (register !== before) await line.set('SetIODirection', { register });
    await setLevels();
    if (levels !== undefined) {
      const shown = await line.command('GetIO');
      for (const pin of turned) if (isHigh(shown ^ levels, pin)) this.unseen.set(pin, isHigh(levels, pin));
    }
    const after = register === before ? before : await line.command('GetIODirection');
    for (const [pin, output] of wanted) this.madeOutputs[output && isHigh(after, pin) ? 'add' : 'delete'](pin);
  }
}

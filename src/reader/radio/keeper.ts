// Keeps the settings on the reader: at each connect, and after a restart that the link did not notice, as happens
// behind a USB adapter or a serial-to-Ethernet converter.
import { CaenError, isRefusal, unlessRefused } from '../../errors';
import type { Request } from '../../protocol/codec';
import type { Pins } from '../gpio/pins';
import type { Background, Task } from '../link/background';
import type { Line } from '../link/line';
import type { RadioSettings } from '../radio-settings';
import { attempt, refusedText, stepsOf, type Step } from './steps';

export interface KeeperContext {
  background: Background;
  pins: Pins;
  /** How often the settings are read back, in ms. 0 never does. */
  heartbeat: number;
  warn: (text: string) => void;
  /** The settings were made again on a link that stayed up. */
  restored(): void;
}

const merged = (old: RadioSettings, more: RadioSettings): RadioSettings => ({
  ...old,
  ...more,
  ...(more.antennas && { antennas: { ...old.antennas, ...more.antennas } }),
  ...(more.antennaPower && { antennaPower: { ...old.antennaPower, ...more.antennaPower } }),
});

export class Keeper {
  /** What each step read back when it was last known to be right. */
  private readonly readings = new Map<string, unknown>();
  private readonly task: Task;
  private restarted = false;

  constructor(
    private kept: RadioSettings,
    private readonly context: KeeperContext,
  ) {
    this.task = context.background.add({
      urgency: 'pause',
      run: (line) => this.check(line),
      report: (error) => error && context.warn(`Its settings could not be checked. ${error.message}`),
    });
  }

  get settings(): RadioSettings {
    return structuredClone(this.kept);
  }

  /** A refused setting is a warning. */
  async apply(line: Line): Promise<void> {
    const { warn } = this.context;
    for (const step of this.stepsOf(this.kept)) await attempt(step.what, step.apply(line, warn), warn);
    this.readings.clear();
    this.restarted = false;
    await this.check(line);
  }

  /** A refused setting is an error, and is not kept. Those before it are. */
  async change(line: Line, changes: RadioSettings): Promise<void> {
    // Setting the reader's power sets that of every antenna.
    const again = changes.power === undefined ? {} : { antennaPower: this.kept.antennaPower };
    this.context.pins.release(changes.outputs ?? []);
    for (const step of this.stepsOf(merged(again, changes), changes.outputs !== undefined)) {
      const before = this.kept;
      // If the link is lost just now, the next one makes the setting.
      this.kept = merged(before, step.makes);
      this.readings.delete(step.what);
      await step.apply(line, this.context.warn).catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
        this.kept = before;
        throw new CaenError(error.code, refusedText(step.what, error), error.details);
      });
    }
    this.task.runIn(0);
  }

  /** A change by a command is not a restart. */
  changing({ name }: Request): void {
    const steps = this.stepsOf(this.kept).filter(({ changedBy }) => changedBy.includes(name));
    for (const { what } of steps) this.readings.delete(what);
    if (steps.length > 0 || name === 'SetIODirection') this.task.runIn(0);
  }

  suspectRestart(): void {
    this.restarted = true;
    this.task.runIn(0, 'now');
  }

  private stepsOf(settings: RadioSettings, withPins = true): Step[] {
    const pins = withPins && this.context.pins.step(settings.outputs);
    return pins ? [...stepsOf(settings), pins] : stepsOf(settings);
  }

  private async check(line: Line): Promise<void> {
    const steps = this.stepsOf(this.kept);
    const earlier = new Map(this.readings);
    for (const step of steps) {
      if (this.restarted) break;
      const reading = await unlessRefused(step.read(line));
      if (reading !== undefined && (earlier.get(step.what) ?? reading) !== reading) this.restarted = true;
      else this.readings.set(step.what, reading ?? earlier.get(step.what));
    }
    for (const what of earlier.keys()) if (!steps.some((step) => step.what === what)) this.readings.delete(what);
    if (this.restarted) {
      line.forget();
      await this.apply(line);
      this.context.restored();
    } else if (steps.length > 0 && this.context.heartbeat) this.task.runIn(this.context.heartbeat);
  }
}

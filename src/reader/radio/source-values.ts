// The settings of the reader's sources, as last seen over one link. The antennas count as one, with a bit for each.
import { isRefusal, unlessRefused } from '../../errors';
import { prepare } from '../../protocol/codec';
import { READ_POINTS } from '../../protocol/names';
import { isHigh } from '../../protocol/pins';
import type { Link } from '../link/link';
import type { Refusals } from './refusals';

export const keyOf = (source: string, parameter: string) => `${parameter} of ${source}`;

export const antennaBits = (antennas: number[]) => antennas.reduce((bits, antenna) => bits | (1 << antenna), 0);
export const antennasIn = (bits: number) => [...READ_POINTS.keys()].filter((antenna) => isHigh(bits, antenna));

export class SourceValues {
  private readonly values = new Map<string, number>();

  constructor(
    private readonly link: Link,
    private readonly refusals: Refusals,
  ) {}

  /** Without asking. */
  known(source: string, parameter: string): number | undefined {
    return this.values.get(keyOf(source, parameter));
  }

  forget(source: string, parameter: string): void {
    this.values.delete(keyOf(source, parameter));
  }

  forgetAll(): void {
    this.values.clear();
  }

  /** Gives undefined where the reader does not tell. */
  async get(source: string, parameter: string): Promise<number | undefined> {
    return this.known(source, parameter) ?? (await this.ask(source, parameter));
  }

  async ask(source: string, parameter: string): Promise<number | undefined> {
    const key = keyOf(source, parameter);
    if (this.refusals.has(`get ${key}`)) return undefined;
    const value = await (parameter === 'antennas'
      ? this.askAntennas(source)
      : unlessRefused(this.link.send(prepare('GetSourceConfig', { source, parameter }))));
    if (value === undefined) this.refusals.suspect(`get ${key}`);
    else {
      this.refusals.delete(`get ${key}`);
      this.values.set(key, value);
    }
    return value;
  }

  /** Gives whether the reader has the value now. With `insist`, an earlier refusal does not count. */
  async set(source: string, parameter: string, value: number, insist = false): Promise<boolean> {
    const key = keyOf(source, parameter);
    const refusal = `set ${key} to ${value}`;
    const found = await this.get(source, parameter);
    if (found === value) return true;
    if (!insist && this.refusals.has(refusal)) return false;
    this.values.delete(key);
    try {
      if (parameter === 'antennas') await this.setAntennas(source, found ?? 0, value);
      else await this.link.send(prepare('SetSourceConfig', { source, parameter, value }), { repeatable: true });
      // A reader may accept a setting and ignore it.
      if (((await this.ask(source, parameter)) ?? value) === value) {
        this.refusals.delete(refusal);
        this.values.set(key, value);
        return true;
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    this.refusals.suspect(refusal);
    return false;
  }

  private async askAntennas(source: string): Promise<number | undefined> {
    const answers: (boolean | undefined)[] = [];
    for (const readPoint of READ_POINTS) {
      answers.push(await unlessRefused(this.link.send(prepare('CheckReadPointInSource', { source, readPoint }))));
    }
    if (answers.every((answer) => answer === undefined)) return undefined;
    return antennaBits(answers.flatMap((answer, antenna) => (answer ? [antenna] : [])));
  }

  /** It adds before it removes, so that the source is never empty. */
  private async setAntennas(source: string, from: number, to: number): Promise<void> {
    const changes = [
      ['AddReadPointToSource', to & ~from],
      ['RemoveReadPointFromSource', from & ~to],
    ] as const;
    for (const [name, bits] of changes) {
      for (const antenna of antennasIn(bits)) {
        await this.link.send(prepare(name, { source, readPoint: READ_POINTS[antenna] }), { repeatable: true });
      }
    }
  }
}

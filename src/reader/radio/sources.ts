// The settings of the reader's sources: what they are, and those that inventories must change and later put back.
import { isRefusal, unlessRefused } from '../../errors';
import { prepare, type Request } from '../../protocol/codec';
import { GROUPS } from '../../protocol/commands';
import { CONFIG_PARAMETERS, READ_POINTS } from '../../protocol/names';
import type { Link } from '../link/link';
import type { Refusals } from './refusals';

/** What the reader does not tell is left out. */
export interface SourceInfo {
  antennas?: number[];
  session?: number;
  /** How long it stays on each antenna, in ms. */
  dwellTime?: number;
}

/** What to put back. It outlives a link, since the next link finds the reader as this one left it. */
export type Borrowed = Map<string, { source: string; parameter: string; value: number }>;

/** The values of `selected`: every tag answers, or only those that the mask has selected. */
const [ALL, SELECTED] = [0, 3];
/** The one family that is known to use masks with `selected` at 0. */
const MASKS_WITH_ALL = /^A528/;
/** The longest TID that a reader puts in a record. Shorter ones can be the same for a whole roll of labels. */
export const TID_BYTES = 12;
const TALKS_TO_TAGS = new Set([...Object.keys({ ...GROUPS.inventory, ...GROUPS.gen2 }), 'AddReadTrigger']);

const keyOf = (source: string, parameter: string) => `${parameter} of ${source}`;

export const isMasked = ({ values }: Request) => Boolean(values.mask) && values.maskBits !== 0;

export class Sources {
  private readonly values = new Map<string, number>();
  private readonly antennas = new Map<string, number[] | undefined>();
  /** Settings that a job has made with a command of its own. */
  private readonly chosen = new Set<string>();

  constructor(
    private readonly link: Link,
    private readonly model: string,
    private readonly refusals: Refusals,
    private readonly borrowed: Borrowed,
  ) {}

  /** Whether a source is still set for a mask. */
  get masking(): boolean {
    for (const { parameter } of this.borrowed.values()) if (parameter === 'selected') return true;
    return false;
  }

  /** The reader has restarted. */
  forget(): void {
    for (const known of [this.values, this.antennas, this.chosen]) known.clear();
  }

  /** The value may have changed. */
  doubt(source: string, parameter: string): void {
    this.values.delete(keyOf(source, parameter));
  }

  /** The value as last seen or set, without asking. */
  known(source: string, parameter: string): number | undefined {
    return this.values.get(keyOf(source, parameter));
  }

  async get(source: string, parameter: string): Promise<number | undefined> {
    return this.known(source, parameter) ?? (await this.ask(source, parameter));
  }

  async ask(source: string, parameter: string): Promise<number | undefined> {
    const key = keyOf(source, parameter);
    if (this.refusals.has(`get ${key}`)) return undefined;
    const value = await unlessRefused(this.link.send(prepare('GetSourceConfig', { source, parameter })));
    if (value === undefined) this.refusals.add(`get ${key}`);
    else this.values.set(key, value);
    return value;
  }

  async info(source: string): Promise<SourceInfo> {
    if (!this.antennas.has(source)) this.antennas.set(source, await this.askAntennas(source));
    const [session, dwellTime] = [await this.get(source, 'session'), await this.get(source, 'dwellTime')];
    return { antennas: this.antennas.get(source), session, dwellTime };
  }

  /** Makes the source ready for a job's request, and forgets what that request is about to change. */
  async before(request: Request): Promise<void> {
    const { name, values } = request;
    const source = values.source as string;
    const selected = keyOf(source, 'selected');
    if (TALKS_TO_TAGS.has(name)) {
      if (!this.chosen.has(selected)) await this.select(source, isMasked(request));
    } else if (name === 'GetSourceConfig' && this.borrowed.has(selected)) await this.select(source, false);
    else if (name === 'AddReadPointToSource' || name === 'RemoveReadPointFromSource') this.antennas.delete(source);
    else if (name === 'SetSourceConfig') {
      const key = keyOf(source, CONFIG_PARAMETERS[values.parameter as number] ?? '');
      // Setting a value to what it is at the moment does not make it the one to put back.
      if (this.values.get(key) !== values.value) this.borrowed.delete(key);
      this.values.delete(key);
      this.chosen.add(key);
    }
  }

  /** On most models a mask works only with `selected` at 3, and anything else only with 0. */
  async select(source: string, masked: boolean): Promise<void> {
    const key = keyOf(source, 'selected');
    this.chosen.delete(key);
    if (masked && !MASKS_WITH_ALL.test(this.model)) return void (await this.borrow(source, 'selected', SELECTED, ALL));
    await this.set(source, 'selected', ALL);
    this.borrowed.delete(key);
  }

  /** Gives the length of the TIDs in records, after raising it where that is possible and nobody has chosen it. */
  async lengthenTids(source: string): Promise<number | undefined> {
    const length = await this.get(source, 'tidLength');
    if (!length || length >= TID_BYTES || this.chosen.has(keyOf(source, 'tidLength'))) return length || undefined;
    return (await this.borrow(source, 'tidLength', TID_BYTES)) ? TID_BYTES : length;
  }

  /** Sets a value until `putBack`. Gives whether the reader has it. */
  async borrow(source: string, parameter: string, value: number, usual?: number): Promise<boolean> {
    const key = keyOf(source, parameter);
    const found = await this.get(source, parameter);
    if (found !== value && this.refusals.has(`set ${key}`)) return false;
    const back = usual ?? found;
    if (back !== undefined && back !== value) this.borrowed.set(key, { source, parameter, value: back });
    return this.set(source, parameter, value);
  }

  /** Puts back every borrowed value, or those of one parameter. */
  async putBack(only?: string): Promise<void> {
    for (const [key, { source, parameter, value }] of this.borrowed) {
      if (only && parameter !== only) continue;
      try {
        await this.set(source, parameter, value);
      } finally {
        if (this.link.state !== 'lost') this.borrowed.delete(key);
      }
    }
  }

  private async set(source: string, parameter: string, value: number): Promise<boolean> {
    const key = keyOf(source, parameter);
    if ((await this.get(source, parameter)) === value) return true;
    const refusal = value === ALL && parameter === 'selected' ? `clear ${key}` : `set ${key}`;
    if (this.refusals.has(refusal)) return false;
    this.values.delete(key);
    try {
      await this.link.send(prepare('SetSourceConfig', { source, parameter, value }), { repeatable: true });
      // A reader may accept a setting and ignore it.
      if (((await this.ask(source, parameter)) ?? value) === value) {
        this.values.set(key, value);
        return true;
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    this.refusals.add(refusal);
    return false;
  }

  private async askAntennas(source: string): Promise<number[] | undefined> {
    const answers: (boolean | undefined)[] = [];
    for (const readPoint of READ_POINTS) {
      answers.push(await unlessRefused(this.link.send(prepare('CheckReadPointInSource', { source, readPoint }))));
    }
    if (answers.every((answer) => answer === undefined)) return undefined;
    return answers.flatMap((answer, antenna) => (answer ? [antenna] : []));
  }
}

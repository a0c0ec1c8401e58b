// The settings of a source that the Reader changes for its own ends, and later puts back.
import { CaenError } from '../../errors';
import type { Request } from '../../protocol/codec';
import { GROUPS } from '../../protocol/commands';
import { CONFIG_PARAMETERS } from '../../protocol/names';
import { RETRIES, type Link } from '../link/link';
import type { Refusals } from './refusals';
import { antennaBits, antennasIn, keyOf, SourceValues } from './source-values';

/** What the reader does not tell is left out. */
export interface SourceInfo {
  antennas?: number[];
  session?: number;
  /** How long it stays on each antenna, in ms. */
  dwellTime?: number;
}

export type TrialValues = Partial<Record<'session' | 'target' | 'selected' | 'readCycle' | 'tidLength', number>> & {
  antennas?: number[];
};

interface Loan {
  source: string;
  parameter: string;
  /** What to put back. */
  value: number;
  /** It is put back as soon as nothing needs it, and not only when the link is given up. */
  brief: boolean;
}

/** It outlives a link, since the next link finds the reader as this one left it. */
export type Borrowed = Map<string, Loan>;

/** The values of `selected`: every tag answers, or only those that the mask has selected. */
const [ALL, SELECTED] = [0, 3];
/** The one family that is known to use masks with `selected` at 0. */
const MASKS_WITH_ALL = /^A528/;
/** The longest TID that a reader puts in a record. Shorter ones can be the same for a whole roll of labels. */
export const TID_BYTES = 12;
const TALKS_TO_TAGS = new Set([...Object.keys({ ...GROUPS.inventory, ...GROUPS.gen2 }), 'AddReadTrigger']);

export const isMasked = ({ values }: Request) => Boolean(values.mask) && values.maskBits !== 0;

export class Sources {
  readonly values: SourceValues;
  /** Settings that a job has made with a command of its own, or is trying out. */
  private readonly chosen = new Set<string>();

  constructor(
    private readonly link: Link,
    private readonly model: string,
    refusals: Refusals,
    private readonly borrowed: Borrowed,
  ) {
    this.values = new SourceValues(link, refusals);
  }

  get hasBriefLoans(): boolean {
    for (const { brief } of this.borrowed.values()) if (brief) return true;
    return false;
  }

  /** The reader has restarted. */
  forget(): void {
    this.values.forgetAll();
    this.chosen.clear();
  }

  async info(source: string): Promise<SourceInfo> {
    const get = (parameter: string) => this.values.get(source, parameter);
    const [bits, session, dwellTime] = [await get('antennas'), await get('session'), await get('dwellTime')];
    return { antennas: bits === undefined ? undefined : antennasIn(bits), session, dwellTime };
  }

  /** Makes the source ready for a job's request. */
  async before(request: Request): Promise<void> {
    const source = request.values.source as string;
    const selected = keyOf(source, 'selected');
    if (TALKS_TO_TAGS.has(request.name) && !this.chosen.has(selected)) await this.select(source, isMasked(request));
  }

  /** Forgets what a job's request is about to change. */
  changing({ name, values }: Request): void {
    const source = values.source as string;
    const parameter = name === 'SetSourceConfig' ? CONFIG_PARAMETERS[values.parameter as number] : 'antennas';
    if (parameter === undefined) return;
    const key = keyOf(source, parameter);
    // Setting a value to what it is at the moment does not make it the one to put back.
    if (this.values.known(source, parameter) !== values.value) this.borrowed.delete(key);
    this.values.forget(source, parameter);
    this.chosen.add(key);
  }

  /** On most models a mask works only with `selected` at 3, and anything else only with 0. */
  async select(source: string, masked: boolean): Promise<void> {
    const parameter = 'selected';
    const key = keyOf(source, parameter);
    const value = masked && !MASKS_WITH_ALL.test(this.model) ? SELECTED : ALL;
    this.chosen.delete(key);
    if (value === SELECTED) this.borrowed.set(key, { source, parameter, value: ALL, brief: true });
    const wasSelected = (await this.values.get(source, parameter)) === SELECTED;
    if (!(await this.values.set(source, parameter, value, wasSelected)) && wasSelected) {
      const text = `The reader refuses to set "selected" of ${source} back to 0, so it would find no tags.`;
      throw new CaenError('READER_ERROR', `${text} Try again, and restart the reader if it goes on.`);
    }
    if (value === ALL) this.borrowed.delete(key);
  }

  /** Gives the length of the TIDs in records, after raising it where that is possible and nobody has chosen it. */
  async lengthenTids(source: string): Promise<number | undefined> {
    const length = await this.values.get(source, 'tidLength');
    if (!length || length >= TID_BYTES || this.chosen.has(keyOf(source, 'tidLength'))) return length || undefined;
    return (await this.borrow(source, 'tidLength', TID_BYTES)) ? TID_BYTES : length;
  }

  /** Sets a value until the link is given up. Gives whether the reader has it. */
  async borrow(source: string, parameter: string, value: number): Promise<boolean> {
    const found = await this.values.get(source, parameter);
    if (found !== undefined && found !== value) {
      this.borrowed.set(keyOf(source, parameter), { source, parameter, value: found, brief: false });
    }
    return this.values.set(source, parameter, value);
  }

  /** Sets values for the time of `work`, which is told those that could not be read or set. */
  async trying<T>(source: string, values: TrialValues, work: (missed: string[]) => Promise<T>): Promise<T> {
    const missed: string[] = [];
    const undo: (() => Promise<void>)[] = [];
    try {
      for (const [parameter, given] of Object.entries(values) as [string, number | number[] | undefined][]) {
        if (given === undefined) continue;
        const found = await this.values.get(source, parameter);
        if (found !== undefined) undo.unshift(this.lend({ source, parameter, value: found, brief: true }));
        const value = Array.isArray(given) ? antennaBits(given) : given;
        if (found === undefined || !(await this.values.set(source, parameter, value))) missed.push(parameter);
      }
      return await work(missed);
    } finally {
      for (const step of undo) await step();
    }
  }

  async putBack(which: 'brief' | 'all'): Promise<void> {
    for (const [key, { source, parameter, value, brief }] of this.borrowed) {
      if (which === 'brief' && !brief) continue;
      await this.values.set(source, parameter, value, true);
      this.borrowed.delete(key);
    }
  }

  /** Notes a value that a trial is about to change. Gives the step that puts it back, or else ends the link. */
  private lend(loan: Loan): () => Promise<void> {
    const { source, parameter, value } = loan;
    const key = keyOf(source, parameter);
    const [earlier, wasChosen] = [this.borrowed.get(key), this.chosen.has(key)];
    this.borrowed.set(key, earlier ?? loan);
    this.chosen.add(key);
    return async () => {
      if (!wasChosen) this.chosen.delete(key);
      this.borrowed.set(key, earlier ?? loan);
      for (let attempt = 0; attempt <= RETRIES && this.link.state !== 'lost'; attempt++) {
        const restored = this.link.recover().then(() => this.values.set(source, parameter, value, true));
        if (await restored.catch(() => false)) return void (earlier ?? this.borrowed.delete(key));
      }
      // The next link puts it back before it does anything else.
      this.link.fail(`The ${parameter} of ${source} could not be put back, so the connection is made anew.`);
    };
  }
}

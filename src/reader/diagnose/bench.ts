// What a test of the reader works with. Every request goes out exactly as it is given, with no way round a refusal.
import { CaenError, hasCode, isRefusal } from '../../errors';
import { Flag } from '../../protocol/attributes';
import { prepare } from '../../protocol/codec';
import type { Args, CommandName, Result } from '../../protocol/commands';
import type { TagRecord } from '../../protocol/records';
import type { Line } from '../link/line';
import type { TrialValues } from '../radio/sources';
import type { Answer, Question } from './findings';

export const SOURCE = 'Source_0';

/** What the earlier tests have found, for the later ones. */
export interface Known {
  settings: Record<string, unknown>;
  /** The strongest tag in the field, which is the least likely to be missed. */
  tag?: TagRecord;
  /** A round may not fit an ordinary reply. */
  crowded?: boolean;
  /** The antennas that have a tag in front of them. */
  readPoints: Set<string | undefined>;
}

export interface Test {
  asks: Question[];
  /** It is left out while no tag has been found. */
  needsTag?: boolean;
  run(bench: Bench): Promise<Partial<Record<Question, Answer>>>;
}

export const refused = (outcome: unknown): outcome is CaenError => outcome instanceof CaenError;
export const resultIn = (outcome: unknown) => (refused(outcome) ? `result ${outcome.details.resultCode}` : undefined);

export class Bench {
  constructor(
    readonly line: Line,
    readonly known: Known,
    /** All that the reader has sent during this test. */
    readonly received: () => Buffer,
  ) {}

  /** Gives the result, or the reader's refusal. Result 200 can be a passing fault, so it is put to the test again. */
  async ask<Name extends CommandName>(name: Name, args?: Args<Name>): Promise<Result<Name> | CaenError> {
    const once = () =>
      this.line.raw(prepare(name, args)).catch((error: unknown) => {
        if (isRefusal(error)) return error;
        throw error;
      });
    const outcome = await once();
    return hasCode(outcome, 'INVALID_PARAMETER', 'READ_FAILED') ? once() : outcome;
  }

  round(args: Args<'InventoryTag'> = {}): Promise<TagRecord[] | CaenError> {
    const flags = (args.flags ?? 0) | (this.known.crowded ? Flag.framed : 0);
    return this.ask('InventoryTag', { source: SOURCE, ...args, flags });
  }

  /** The records of a round that the reader is known to take. */
  async records(args?: Args<'InventoryTag'>): Promise<TagRecord[]> {
    const outcome = await this.round(args);
    if (refused(outcome)) throw outcome;
    return outcome;
  }

  /** Sets values of the source for a while. Session S0 is the one in which a round leaves no trace in a tag. */
  with<T>(values: TrialValues, work: (missed: string[]) => Promise<T>): Promise<T> {
    return this.line.trying(SOURCE, { session: 0, target: 0, selected: 0, ...values }, work);
  }
}

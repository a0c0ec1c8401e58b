// What the portal expects: the list that is typed in the node, or else the last that a message gave, which is stored.
import { checkOptional } from '../../src/input';
import { expectedList, type Expected } from '../../src/tables/expected';
import type { Context } from '../common/node';
import { ownPart, type Part } from '../common/store';
import type { settings } from './settings';

const KEY = 'list';

/** `unknown` is a list that was stored and cannot be read. No pass is complete against that. */
export type Expectation = Expected[] | undefined | 'unknown';

export class ExpectedList {
  expected: Expectation;
  private readonly part?: Part<Expected[]>;
  /** The list as it is on disk, so that one that comes with every read is written once. */
  private saved?: string;

  constructor(context: Context<typeof settings>) {
    this.expected = context.settings.expected;
    if (this.expected) return;
    this.expected = 'unknown';
    this.part = ownPart(context);
    this.part.restore((entries) => {
      if (this.expected === 'unknown') this.expected = entries[0]?.[1];
    });
  }

  /** The list holds at once. The promise says whether it will outlive a restart. */
  set(given: unknown): Promise<void> | undefined {
    if (!this.part) return;
    const list = (this.expected = checkOptional('expected', expectedList, given));
    const text = JSON.stringify(list ?? null);
    if (text === this.saved) return;
    this.saved = text;
    return this.part.write([[KEY, list]]).catch((error: unknown) => {
      // Otherwise the list before would come back at the next start.
      this.part!.keep([[KEY, this.expected === 'unknown' ? undefined : this.expected]]);
      throw error;
    });
  }
}

// What the portal expects: the list that is typed in the node, or else the last that a message gave, which is stored.
import { isBlank } from '../../src/input';
import { withdrawn } from '../../src/reader/link/queue';
import { loadList, readList, type Expected } from '../../src/tables/expected';
import { takesTime } from '../../src/tables/table';
import type { Context } from '../common/node';
import { ownPart, type Part } from '../common/store';
import type { settings } from './settings';

const KEY = 'list';

/** `unknown` is a list that was stored and cannot be read. No pass is complete against that. */
export type Expectation = Expected[] | undefined | 'unknown';

export class ExpectedList {
  expected: Expectation;
  /** While a workbook or a large list is being read: what will hold after it. */
  loading?: Promise<Expectation>;
  private readonly part?: Part<Expected[]>;
  /** The list as it is on disk, so that one that comes with every read is written once. */
  private saved?: string;

  constructor(private readonly context: Context<typeof settings>) {
    this.expected = this.read(context.settings.expected);
    const part = ownPart<Expected[]>(context);
    if (this.expected) {
      // Otherwise a message's list would come back, long out of date, when the typed one is taken away.
      part.keep([[KEY, undefined]]);
      return;
    }
    this.expected = 'unknown';
    this.part = part;
    this.part.restore((entries) => {
      if (this.expected === 'unknown') this.expected = entries[0]?.[1];
    });
  }

  /** The list holds at once, or for every pass that closes from now on. The promise says whether it will outlive a restart. */
  set(given: unknown): Promise<void> | undefined {
    if (!this.part) return;
    if (!this.loading && !takesTime(given)) return this.hold(this.read(given));
    let saved: Promise<void> | undefined;
    // Lists take effect in the order of their messages, however long each takes to read.
    const taken = Promise.resolve(this.loading).then(async () => {
      const list = takesTime(given) ? await loadList(given, this.context.settings) : this.read(given);
      // A node that has closed may have a successor with a newer list.
      if (this.context.signal.aborted) throw withdrawn();
      saved = this.hold(list);
    });
    const settle = () => {
      if (this.loading === loading) this.loading = undefined;
      return this.expected;
    };
    const loading: Promise<Expectation> = (this.loading = taken.then(settle, settle));
    return taken.then(() => saved);
  }

  private read(given: unknown): Expected[] | undefined {
    return isBlank(given) ? undefined : readList(given, this.context.settings);
  }

  private hold(list: Expected[] | undefined): Promise<void> | undefined {
    this.expected = list;
    const text = JSON.stringify(list ?? null);
    if (text === this.saved) return;
    this.saved = text;
    return this.part!.write([[KEY, list]]).catch((error: unknown) => {
      // Otherwise the list before would come back at the next start.
      this.part!.keep([[KEY, this.expected === 'unknown' ? undefined : this.expected]]);
      throw error;
    });
  }
}

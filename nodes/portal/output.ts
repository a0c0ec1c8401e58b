// A pass as a message and as a status.
import { isRecord } from '../../src/input';
import { copyOfItem } from '../../src/tables/entry';
import { now } from '../../src/time';
import { compare, type Comparison } from '../../src/tracking/compare';
import type { Pass } from '../../src/tracking/passes/pass';
import type { Context } from '../common/node';
import { topicOf } from '../common/topic';
import { Unsent } from '../common/unsent';
import { useItems, type Items } from '../items/use';
import type { Expectation, ExpectedList } from './list';
import type { settings } from './settings';

type Judged = Pass & Partial<Comparison<Pass['tags'][number]>>;
type Sent = Judged & { portal: string };
type Activity = 'idle' | 'open' | 'deaf';

/** The portal runs on a clock that never steps, and a flow wants the time of day. */
const toHostClock = (time: number) => Math.round(time + Date.now() - now());

function judge(pass: Pass, expected: Expectation, items?: Items): Judged {
  for (const tag of [...pass.tags, ...pass.ignored]) {
    // The row that a read came with may be in the next pass too.
    const item = items?.itemOf(tag) ?? (isRecord(tag.item) && copyOfItem(tag.item));
    if (item) tag.item = item;
  }
  if (expected === undefined) return pass;
  if (expected === 'unknown') return { ...pass, complete: false, missing: [], unexpected: [] };
  const comparison = compare(pass.tags, expected, items);
  // A reader that was not listening may have missed a tag that should not have been there.
  return { ...pass, ...comparison, complete: comparison.complete && !pass.interrupted };
}

export class PassOutput {
  private readonly topic?: (view: object) => string;
  private activity: Activity = 'idle';
  private last?: [text: string, fill: 'green' | 'red' | 'grey'];
  private unclaimed = 0;
  private readonly unsent: Unsent<Sent>;
  private readonly items?: Items;
  /** Passes that wait for their list, or for the table of items, to be read. */
  private readonly held = new Set<Pass>();

  constructor(
    private readonly context: Context<typeof settings>,
    private readonly list: ExpectedList,
  ) {
    this.topic = topicOf(context.settings.topic);
    this.unsent = new Unsent(context, (payload) => this.deliver(payload));
    this.items = useItems(context);
  }

  /** `expected` is the list that held when the pass closed. */
  send(pass: Pass, expected: Expectation | Promise<Expectation>): void {
    const resume = (list: Expectation) => {
      if (!this.context.signal.aborted && this.held.delete(pass)) this.send(pass, list);
    };
    if (expected instanceof Promise) void expected.then(resume);
    else if (this.items?.ready === false && !this.context.signal.aborted) this.items.whenReady(() => resume(expected));
    else return this.finish(pass, expected === 'unknown' ? this.list.expected : expected);
    this.held.add(pass);
  }

  private finish(pass: Pass, expected: Expectation): void {
    const { node } = this.context;
    const judged = judge(pass, expected, this.items);
    const payload = {
      ...judged,
      portal: node.name || node.id,
      start: toHostClock(pass.start),
      end: toHostClock(pass.end),
    };
    this.unsent.send(payload);
  }

  /** At the close: stores the passes that could not be sent any more. */
  bequeath(): Promise<void> {
    for (const pass of this.held) this.finish(pass, this.list.loading ? 'unknown' : this.list.expected);
    return this.unsent.bequeath();
  }

  /** `found` is called if there are any. */
  sendInherited(found: () => void): void {
    this.unsent.inherit(found);
  }

  /** `unclaimed` counts the tags that were too weak to make a pass. Until a first pass, that is all there is to see. */
  show(activity: Activity, unclaimed: number): void {
    const { RED } = this.context;
    if (activity === this.activity) return;
    if (unclaimed > this.unclaimed && (this.last?.[1] ?? 'grey') === 'grey') this.last = [RED._('status.weak'), 'grey'];
    [this.activity, this.unclaimed] = [activity, unclaimed];
    this.draw();
  }

  private deliver(payload: Sent): void {
    const { node, status } = this.context;
    const msg = { payload, ...(this.topic && { topic: this.topic(payload) }) };
    this.last = [this.textOf(payload), payload.interrupted || payload.complete === false ? 'red' : 'green'];
    // On a busy line the next pass is open already, and this one's result must still be seen.
    if (this.activity !== 'deaf') status.show(...this.last);
    node.send(payload.complete === false ? [null, msg] : [msg, null]);
  }

  private draw(): void {
    const { status } = this.context;
    if (this.activity === 'deaf') status.show('reader not listening', 'red');
    else if (this.activity === 'open') status.show('pass open', 'blue');
    else status.show(...(this.last ?? []));
  }

  private textOf({ count, interrupted, complete, missing = [], unexpected = [] }: Judged): string {
    const { RED } = this.context;
    const short = missing.reduce((sum, entry) => sum + ('quantity' in entry ? entry.quantity : 1), 0);
    const parts = [
      interrupted && RED._('status.interrupted'),
      short > 0 && RED._('status.missing', { count: short, all: count - unexpected.length + short }),
      unexpected.length > 0 && RED._('status.unexpected', { count: unexpected.length }),
    ].filter(Boolean);
    if (parts.length > 0) return parts.join(', ');
    return RED._(complete === false ? 'status.noList' : 'status.passed', { count });
  }
}

// A count's progress, as the second output and as the status. The tags that it tells of are on the disk first.
import { now } from '../../src/time';
import type { Context } from '../common/node';
import type { Outages } from '../common/outages';
import type { Part } from '../common/store';
import type { settings } from './settings';
import type { Stored, StoredCount } from './stored-count';

const EVERY_MS = 400;

export class ProgressOutput {
  private sentAt = -Infinity;
  private wasDeaf = false;

  constructor(
    private readonly context: Context<typeof settings>,
    private readonly part: Part<Stored>,
    private readonly stored: StoredCount,
    private readonly outages: Outages,
  ) {}

  tick(): void {
    const hasNews = this.stored.hasNews || this.outages.isOn !== this.wasDeaf;
    if (hasNews && now() - this.sentAt >= EVERY_MS && this.part.behind === 0) this.changed();
  }

  changed(): void {
    const { count } = this.stored;
    [this.sentAt, this.wasDeaf] = [now(), this.outages.isOn];
    if (!count) return this.context.status.show('not started', 'grey');
    const { payload, fill } = this.report(true);
    this.part.keep(this.stored.news(), () => this.stored.count === count && this.send(payload, fill));
  }

  /** Called while the count is still there, and stored whole. */
  finished(): void {
    const { payload, fill } = this.report(false);
    this.send(payload, fill);
  }

  private report(running: boolean) {
    const { RED } = this.context;
    const { id, interrupted, progress } = this.stored.count!;
    const { count, expected, found = 0, unexpected, complete } = progress;
    const isDeaf = running && this.outages.isOn;
    const text = [
      expected === undefined ? RED._('status.tags', { count }) : RED._('status.progress', { found, expected }),
      unexpected && RED._('status.unexpected', { count: unexpected }),
      isDeaf && RED._('reader not listening'),
      !running && interrupted && RED._('status.interrupted'),
      !running && RED._('status.finished'),
    ];
    // With its whole list found, a count has lost nothing by an outage.
    const isGood = complete ?? !interrupted;
    const fill = isDeaf ? 'red' : running ? 'blue' : isGood ? 'green' : 'red';
    return { payload: { id, running, ...progress, interrupted, text: text.filter(Boolean).join(', ') }, fill } as const;
  }

  private send(payload: { text: string }, fill: 'red' | 'blue' | 'green'): void {
    const { node, status } = this.context;
    status.show(payload.text, fill);
    node.send([null, { payload }]);
  }
}

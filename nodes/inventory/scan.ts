// What a message to mode "once" starts: one round, or a continuous inventory that listens for `duration`.
import { CaenError } from '../../src/errors';
import { withdrawn } from '../../src/reader/link/queue';
import type { Subscription } from '../../src/reader/streams/streams';
import { now, sleep } from '../../src/time';
import type { TagRead } from '../../src/tracking/read';
import type { Feed } from '../common/feeds';
import type { ReaderContext } from '../common/node';
import type { Table } from '../common/settings';
import type { Context, Plan } from './pipeline';

const MAX_SCANS = 100;
const LOOK_MS = 20;
/** A silent reader is asked for a sign of life after this share of its timeout. */
const ASK_SHARE = 0.25;

/** Resolves once the reader has shown that it listened for `ms` more. Pauses and short outages make that take longer. */
export async function listenFor(
  { reader, signal }: Pick<ReaderContext<Table>, 'reader' | 'signal'>,
  subscription: Subscription,
  ms: number,
  failure: () => Error | undefined = () => undefined,
): Promise<void> {
  const goal = subscription.presumed + ms;
  const ignore = () => undefined;
  let [listened, heardAt] = [subscription.listened, now()];
  while (subscription.listened <= goal) {
    const error = signal.aborted ? withdrawn() : failure();
    if (error) throw error;
    if (subscription.listened > listened) [listened, heardAt] = [subscription.listened, now()];
    const silence = now() - heardAt;
    if (silence > reader.timeout) {
      const cause = reader.error?.message ?? reader.transport.advice;
      throw new CaenError('NOT_CONNECTED', `The reader has not listened for ${reader.timeout} ms. ${cause}`);
    }
    if (subscription.presumed >= goal || silence > reader.timeout * ASK_SHARE) subscription.prove(ignore);
    await sleep(LOOK_MS, signal);
  }
}

export class Scans {
  private running = 0;

  constructor(
    private readonly context: Context,
    private readonly feed: Feed,
  ) {}

  async run({ settings, options, passes }: Plan, onRead: (read: TagRead) => void): Promise<void> {
    const { reader, signal } = this.context;
    if (!settings.duration) return (await reader.inventory({ ...options, signal })).filter(passes).forEach(onRead);
    if (this.running >= MAX_SCANS) {
      throw new CaenError('QUEUE_FULL', `${MAX_SCANS} scans are already running. Send messages more slowly.`);
    }
    let refusal: CaenError | undefined;
    const subscription = reader.stream(
      options,
      (read) => passes(read) && onRead(read),
      (error) => (refusal ??= error),
    );
    this.running++;
    this.feed.start(settings.source, subscription);
    this.context.status.show('scanning', 'blue');
    try {
      await listenFor(this.context, subscription, settings.duration, () => refusal);
    } finally {
      this.running--;
      this.feed.stop(subscription);
      subscription.stop();
    }
  }
}

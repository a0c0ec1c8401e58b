// Tells the tracker when the readers in this Node-RED listen.
import type { Listener } from '../../src/tracking/zones/listener';
import type { Tracker } from '../../src/tracking/zones/tracker';
import { Feed, notifying } from '../common/feeds';
import type { Senders } from '../common/senders';

type Counters = Pick<Feed, 'listenedMs' | 'polls' | 'starts'>;

export class LocalReaders {
  /** What each inventory's counters stood at in the last look. Time in which it did not send here counts for nothing. */
  private seen = new Map<Feed, Counters>();
  private told = new Set<Listener>();
  private lookedAt?: number;
  private leaps = Feed.leaps;

  constructor(
    private readonly senders: Senders,
    private readonly tracker: Tracker,
  ) {}

  /** A list or a round moves its reader's clock on, and that must be known before its tags are marked as heard. */
  get isBehind(): boolean {
    return this.leaps !== Feed.leaps;
  }

  /** To be called several times a second. */
  look(now: number): void {
    const { senders, tracker, seen } = this;
    senders.refresh();
    this.seen = new Map();
    this.leaps = Feed.leaps;
    // Two inventories on one source share its stream, and its time counts once.
    const news = new Map<Listener, { listening: boolean; ms: number }>();
    const polled: [Listener, Feed, Counters][] = [];
    for (const feed of senders.feeds) {
      const state = feed.look();
      const { polls, starts, source, reader } = feed;
      // Until a list has come, its tags would seem to be unheard.
      const listenedMs = feed.listedMs ?? feed.listenedMs;
      const before = seen.get(feed) ?? { listenedMs, starts, polls: 0 };
      this.seen.set(feed, { listenedMs, starts, polls });
      if (!source) continue;
      const listener = tracker.listener(reader.name, source, now);
      const { listening = false, ms = 0 } = news.get(listener) ?? {};
      if (polls > 0 && state !== 'deaf') polled.push([listener, feed, before]);
      else
        news.set(listener, {
          listening: listening || state === 'listening',
          ms: Math.max(ms, listenedMs - before.listenedMs),
        });
    }
    for (const [listener, listening] of this.notifiers())
      if (!news.has(listener)) news.set(listener, { listening, ms: listening ? now - (this.lookedAt ?? now) : 0 });
    for (const listener of this.told) if (!news.has(listener)) listener.untell();
    for (const [listener, { listening, ms }] of news) listener.tell(listening, ms, now);
    for (const [listener, { polls, starts, listedMs }, before] of polled) {
      if (polls > before.polls) listener.endRound(now);
      if (starts > before.starts && listedMs === undefined) listener.beginScan(now);
    }
    this.told = new Set(news.keys());
    this.lookedAt = now;
  }

  private notifiers(): [Listener, boolean][] {
    return [...notifying.values()].flatMap(({ name, state }) =>
      this.tracker.listenersOf(name).map((listener): [Listener, boolean] => [listener, state === 'connected']),
    );
  }
}

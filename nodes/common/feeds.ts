// The inventories that run in this Node-RED, so that the nodes behind them can tell a deaf reader from an empty field.
import type { Node } from 'node-red';
import type { Reader } from '../../src/reader/reader';
import type { Subscription } from '../../src/reader/streams/streams';
import { now } from '../../src/time';

/** A reader that has been silent this long is asked for a sign of life, and then has this long to give it. */
const [ASK_MS, ANSWER_MS] = [1000, 1500];
/** A longer time between two looks means that this process was busy, and the reader's answer may still wait unread. */
const LOOK_MS = 200;

/** `starting` is an inventory that has not been heard from yet, and is not overdue. */
export type Hearing = 'stopped' | 'starting' | 'listening' | 'deaf';

export const feeds = new Set<Feed>();
/** The reader of each notification node whose reports can come. Of these, only the state of the link is known. */
export const notifying = new Map<Node, Reader>();

/** One inventory node. */
export class Feed {
  /** How many starts, rounds and lists all feeds have had. It shows cheaply whether any has news. */
  static leaps = 0;
  source = '';
  /** What the reader says that the source has. */
  antennas?: number[];
  /** How long the reader needs to go once round the source's antennas. */
  turnMs = 0;
  /** When the reader last showed that it listens for this inventory. */
  heardAt = -Infinity;
  /** All the time in which it is known to have listened. A round of mode "once" has none, and is counted. */
  listenedMs = 0;
  polls = 0;
  starts = 0;
  /** Where the reads go out as lists: what `listenedMs` was at the last of them. */
  listedMs?: number;
  private subscription?: Subscription;
  private listened = 0;
  private startedAt = 0;
  private lookedAt = 0;
  private silence = 0;

  constructor(
    readonly node: Node,
    readonly reader: Reader,
  ) {
    feeds.add(this);
  }

  /** From when it cannot be vouched for. */
  get silentSince(): number {
    return this.subscription ? Math.max(this.heardAt, this.startedAt) : now();
  }

  start(source: string, subscription: Subscription): void {
    Object.assign(this, { source, subscription, listened: subscription.listened, silence: 0 });
    this.startedAt = this.lookedAt = now();
    this.starts++;
    Feed.leaps++;
  }

  /** A round of mode "once" has ended. */
  polled(source: string): void {
    [this.source, this.heardAt] = [source, now()];
    this.polls++;
    Feed.leaps++;
  }

  /** Its reads go out as lists, and none has yet. */
  willList(): void {
    this.listedMs = 0;
  }

  /** All that it has heard so far is in a list that goes out now. */
  listed(): void {
    this.look();
    this.listedMs = this.listenedMs;
    Feed.leaps++;
  }

  /** Scans may overlap, and then the one that began last stands for them all. */
  stop(subscription: Subscription): void {
    if (subscription !== this.subscription) return;
    this.look();
    this.subscription = undefined;
  }

  close(): void {
    feeds.delete(this);
  }

  /** To be called several times a second. A pulled cable is as silent as an empty field, so it asks a silent reader. */
  look(askAtOnce = false): Hearing {
    const { subscription, reader } = this;
    if (!subscription) return reader.state === 'disconnected' ? 'deaf' : 'stopped';
    const time = now();
    this.silence += Math.min(time - this.lookedAt, LOOK_MS);
    this.lookedAt = time;
    if (subscription.listened > this.listened) {
      this.listenedMs += subscription.listened - this.listened;
      [this.listened, this.heardAt, this.silence] = [subscription.listened, time, 0];
    }
    if (askAtOnce || this.silence >= ASK_MS) subscription.prove(ignore);
    if (reader.state !== 'connected' && reader.state !== 'connecting') return 'deaf';
    if (this.silence >= ASK_MS + ANSWER_MS && this.silence >= this.allTurnsMs() + ANSWER_MS) return 'deaf';
    return this.heardAt >= this.startedAt && reader.state === 'connected' ? 'listening' : 'starting';
  }

  /** Inventories on one reader take turns. */
  private allTurnsMs(): number {
    const running = [...feeds].filter((feed) => feed.reader === this.reader && feed.subscription);
    return [...new Map(running.map((feed) => [feed.source, feed.turnMs])).values()].reduce((a, b) => a + b, 0);
  }
}

const ignore = () => undefined;

// Shares one link between the background work, the queue and the streams, so that none starves another.
import { now } from '../../time';
import { Streamer, type StreamerEvents } from '../streams/streamer';
import type { Channel } from '../streams/channel';
import type { Streams } from '../streams/streams';
import type { Background } from './background';
import type { ReaderLine } from './line';
import type { JobQueue } from './queue';

/** Waiting jobs run as one batch, for this long at most while a stream waits. */
const BATCH_MS = 250;
/** After a pause the stream runs as long as the pause took, from `minListen` up to this, before the next. */
const MAX_LISTEN_MS = 500;
/** A whole turn takes this long, or as long as the reader needs to go through its antennas. */
const TURN_MS = 300;
/** A reader may start every stream at its first antenna. So a whole turn comes this often, however busy the queue. */
const WHOLE_TURN_EVERY_MS = 1000;
/** A stream that is asked for proof of life may stay silent this long, since its next read would be proof too. */
const PROOF_MS = 150;

export interface SchedulerContext extends StreamerEvents {
  queue: JobQueue;
  background: Background;
  streams: Streams;
  heartbeat: number;
  minListen: number;
}

export class Scheduler {
  private readonly streamer: Streamer;
  private readonly wholeTurnAt = new WeakMap<Channel, number>();
  private pausedAt = now();

  constructor(
    private readonly line: ReaderLine,
    private readonly context: SchedulerContext,
    private readonly closing: AbortSignal,
  ) {
    this.streamer = new Streamer(line, context, closing);
  }

  /** Returns on closing, with the reader out of any stream. Throws when the link is lost. */
  async serve(): Promise<void> {
    const { link } = this.line;
    while (!this.closing.aborted) {
      if (link.state !== 'ready') await link.recover();
      await this.runBatch();
      if (!this.goOn()) continue;
      const channel = this.context.streams.takeTurn();
      if (channel) await this.runTurn(channel);
      else if (this.context.queue.depth === 0) await this.idle();
      this.pausedAt = now();
    }
  }

  private readonly goOn = () => this.line.link.state === 'ready' && !this.closing.aborted;

  /** Background work goes ahead of each job. The queue then gets as much time as that work took. */
  private async runBatch(): Promise<void> {
    const { queue, background } = this.context;
    let end: number | undefined;
    let queueUntil = 0;
    do {
      const started = now();
      const only = started < queueUntil ? 'now' : undefined;
      if (background.dueAt(only) <= started) {
        await background.runDue(this.line, this.goOn, only);
        if (!only) queueUntil = 2 * now() - started;
      }
      end ??= Math.max(started + BATCH_MS, queueUntil);
      const job = this.goOn() && queue.take();
      if (!job) return;
      await job.run(this.line);
    } while (queue.depth > 0 && now() < end);
  }

  private async idle(): Promise<void> {
    const { link, sources } = this.line;
    const { background, streams, heartbeat } = this.context;
    // A failure is left to the next look at the link's state.
    if (sources.hasBriefLoans && streams.size === 0) return sources.putBack('brief').catch(() => undefined);
    const beatAt = heartbeat ? link.heardAt + heartbeat : Infinity;
    if (beatAt <= now()) return link.probe();
    const wait = Math.min(beatAt, streams.nextStart(), background.dueAt()) - now();
    if (wait > 0) await link.context.bell.wait(wait);
  }

  private async runTurn(channel: Channel): Promise<void> {
    if (!this.wholeTurnAt.has(channel)) this.wholeTurnAt.set(channel, now());
    const whole = await this.streamer.run(channel, TURN_MS, (openedAt, sweep) => this.stopAt(channel, openedAt, sweep));
    if (whole) this.wholeTurnAt.set(channel, now());
  }

  /** `sweep` is how long the reader needs to go through its antennas, or 0 where a pause starves none. */
  private stopAt(channel: Channel, openedAt: number, sweep: number): number {
    const { queue, background, streams, heartbeat, minListen } = this.context;
    if (channel.outdated) return 0;
    const { heardAt } = this.line.link;
    const wholeEnd = openedAt + Math.max(minListen, TURN_MS, sweep);
    const wholeIsDue = openedAt - this.wholeTurnAt.get(channel)! >= WHOLE_TURN_EVERY_MS;
    const afterPause = openedAt + Math.max(minListen, Math.min(MAX_LISTEN_MS, openedAt - this.pausedAt));
    const owedUntil = Math.max(afterPause, wholeIsDue ? wholeEnd : 0);
    return Math.min(
      background.dueAt('now'),
      Math.max(owedUntil, queue.depth > 0 ? 0 : background.dueAt('command')),
      Math.max(owedUntil, openedAt + sweep, background.dueAt('poll')),
      Math.max(wholeEnd, streams.nextStart(channel)),
      heartbeat ? Math.max(heardAt + heartbeat, openedAt + sweep) : Infinity,
      channel.clock.awaitsProof ? Math.max(heardAt + PROOF_MS, wholeEnd) : Infinity,
    );
  }
}

// Shares one link between the queue and the streams, so that neither starves the other, and keeps the heartbeat.
import { unlessRefused } from '../../errors';
import type { Request } from '../../protocol/codec';
import type { TagRecord } from '../../protocol/records';
import { now } from '../../time';
import type { Stream } from './exchanges';
import type { Link } from './link';
import type { JobQueue } from './queue';
import { Streamer } from '../streams/streamer';
import type { Channel, Streams } from '../streams/streams';

/** Waiting jobs run as one batch, for this long at most while a stream waits. */
const BATCH_MS = 250;
/** After a pause the stream runs as long as the pause took, from `minListen` up to this, before the next. */
const MAX_LISTEN_MS = 500;
/** Streams on different sources or masks take turns of this length. */
const TURN_MS = 300;
/** A reader may start every stream at its first antenna. So a whole turn comes this often, however busy the queue. */
const FULL_TURN_EVERY_MS = 1000;
/** A stream that is asked for proof of life may stay silent this long, since its next read would be proof too. */
const PROOF_MS = 150;

export interface SchedulerContext {
  queue: JobQueue;
  streams: Streams;
  heartbeat: number;
  minListen: number;
  /** The power is set at each connect, so a change that nobody sent shows a restart. */
  watchPower: boolean;
  record(record: TagRecord, source: string): void;
  /** Puts the settings back on a reader that has lost them. */
  restore(): Promise<void>;
}

export class Scheduler {
  private readonly streamer: Streamer;
  private pausedAt = now();
  private knownPower?: number;

  constructor(
    private readonly link: Link,
    private readonly context: SchedulerContext,
    private readonly closing: AbortSignal,
  ) {
    this.streamer = new Streamer(link, (record, source) => context.record(record, source));
  }

  sent(request: Request): void {
    this.streamer.sent(request);
    if (request.name === 'SetPower' || request.name === 'SetReadPointPower') this.knownPower = undefined;
  }

  /** Returns on closing, with the reader out of any stream. Throws when the link is lost. */
  async serve(): Promise<void> {
    const { link, streamer } = this;
    const { queue, streams, heartbeat } = this.context;
    while (!this.closing.aborted) {
      link.assertAlive();
      if (link.inbound.stray) await link.clearStream();
      if (link.unanswered > 0) await link.probe();
      if (streamer.suspectRestart) {
        streamer.forget();
        await this.context.restore();
      }
      if (this.context.watchPower && this.knownPower === undefined) await this.checkPower();
      if (queue.depth > 0) await this.runBatch();
      if (link.unanswered > 0 || link.failure || this.closing.aborted) continue;

      const channel = streams.next();
      if (channel) {
        await streamer.run(channel, (stream) => this.stopAt(channel, stream));
        this.pausedAt = now();
        if (heartbeat && now() - link.inbound.heardAt >= heartbeat && this.context.watchPower) await this.checkPower();
      } else if (queue.depth === 0 && !link.inbound.stray) {
        const beatIn = heartbeat ? link.inbound.heardAt + heartbeat - now() : Infinity;
        if (beatIn > 0) await link.bell.wait(Math.min(beatIn, streams.nextStart() - now()));
        else await (this.context.watchPower ? this.checkPower() : link.probe());
        this.pausedAt = now();
      }
    }
  }

  private async runBatch(): Promise<void> {
    const end = now() + BATCH_MS;
    const { link } = this;
    while (!link.failure && link.unanswered === 0 && !this.closing.aborted && now() < end) {
      const job = this.context.queue.take();
      if (!job) return;
      await job.run(link);
    }
  }

  private async checkPower(): Promise<void> {
    // Silence is left to the next probe.
    const power = await unlessRefused(this.link.command('GetPower')).catch(() => null);
    if (power === null) return;
    if (this.knownPower !== undefined && this.knownPower !== (power ?? 0)) this.streamer.suspectRestart = true;
    this.knownPower = power ?? 0;
  }

  private stopAt(channel: Channel, { openedAt }: Stream): number {
    const { queue, streams, heartbeat, minListen } = this.context;
    if (this.closing.aborted) return 0;
    // Until the reply begins, the inventory is the one command that may be outstanding.
    if (openedAt === undefined) return Infinity;
    if (channel.subscribers.length === 0 || channel.flags & ~channel.runningFlags) return 0;
    const { heardAt } = this.link.inbound;
    if (now() - openedAt >= TURN_MS) channel.fullTurnAt = now();
    const turn = Math.max(minListen, TURN_MS);
    const least = openedAt - channel.fullTurnAt >= FULL_TURN_EVERY_MS ? turn : minListen;
    const owed = Math.max(least, Math.min(MAX_LISTEN_MS, openedAt - this.pausedAt));
    return Math.min(
      queue.depth > 0 ? openedAt + owed : Infinity,
      Math.max(openedAt + turn, streams.nextStart(channel)),
      heartbeat ? heardAt + heartbeat : Infinity,
      channel.proofs.size > 0 ? Math.max(heardAt + PROOF_MS, openedAt + turn) : Infinity,
    );
  }
}

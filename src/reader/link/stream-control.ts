// Starting a continuous inventory on a link, and stopping it in whichever way this reader has.
import type { Request } from '../../protocol/codec';
import type { Frame } from '../../protocol/frames';
import { now } from '../../time';
import type { Stream } from './exchanges';
import { QUIET_MS } from './inbound';
import type { Port, PortContext } from './port';

/** Gives the time at which the stream should end. It is asked again after everything that happens. */
export type StopAt = (stream: Pick<Stream, 'openedAt' | 'acknowledged'>) => number;

/**
 * - `stopped`: the reader confirmed the stop with a result code.
 * - `silent`: it fell silent, as this reader's streams do. A reader that has restarted is as silent.
 * - `vanished`: a result code was due, and the reader answers commands without having sent it.
 * - `ended`: the reader ended it unasked, with a result code or with an ordinary reply.
 * - `missed`: it never began, because an earlier stream was still running.
 */
export type StreamEnd =
  { how: 'stopped' | 'silent' | 'vanished' | 'missed'; last?: number | Frame } | { how: 'ended'; last: number | Frame };

export interface Liveness {
  answered(): void;
  /** Resolves once the reader has shown that it is still there. */
  unanswered(waited: number): Promise<void>;
}

/** How long a reader may take over the round that it is in, before its silence after AB is looked into. */
const FINISH_MS = 1000;

export class StreamControl {
  /** How the reader ends a stream that it did not begin with a result code. */
  private ending: 'unknown' | 'result' | 'silence' = 'unknown';

  constructor(
    private readonly port: Port,
    private readonly context: PortContext,
    /** How long the reader may take to begin. */
    private readonly patience: number,
    private readonly liveness: Liveness,
  ) {}

  async run(request: Request, stream: Stream, stopAt: StopAt): Promise<StreamEnd> {
    const { port } = this;
    const { inbound } = port;
    port.transmit(request, stream);
    while (stream.end === undefined) {
      if (inbound.missedAt <= now()) {
        inbound.finish(stream);
        return { how: 'missed' };
      }
      const unopened = stream.openedAt === undefined ? stream.sentAt + this.patience : Infinity;
      if (unopened === Infinity) this.liveness.answered();
      else if (unopened <= now()) {
        this.context.counters.timeouts++;
        port.failSilent();
      }
      port.assertAlive();
      const left = stopAt(stream) - now();
      if (left <= 0) return { how: await this.stop(stream), last: stream.end };
      await this.context.bell.wait(Math.min(left, Math.min(unopened, inbound.missedAt) - now()));
    }
    this.liveness.answered();
    inbound.finish(stream);
    return { how: 'ended', last: stream.end };
  }

  /** Ends a stream that this client did not start, and discards what is left of it. */
  clear(): Promise<void> {
    return this.port.inbound.discard((ended) => this.port.abort(ended, QUIET_MS));
  }

  private async stop(stream: Stream): Promise<'stopped' | 'silent' | 'vanished'> {
    const { timeout } = this.context;
    const hasEnded = () => stream.end !== undefined;
    const silent = stream.acknowledged || this.ending === 'silence';
    const waited = silent ? QUIET_MS : Math.min(FINISH_MS, timeout);
    stream.stop();
    if (!(await this.port.abort(hasEnded, waited))) {
      if (silent) return 'silent';
      // The ResultCode is overdue: the reader is slow, the link is dead, or it was not in a stream any more.
      await this.liveness.unanswered(waited);
    }
    if (hasEnded()) this.ending = 'result';
    else if (this.ending === 'unknown') this.ending = 'silence';
    return hasEnded() ? 'stopped' : 'vanished';
  }
}

// One connection, from open to lost: one request at a time, and the judgement of when silence means a dead link.
import { CaenError, hasCode } from '../../errors';
import { decodeReply, garbled, prepare, type Request } from '../../protocol/codec';
import { rowOf, type CommandName, type Result } from '../../protocol/commands';
import { now } from '../../time';
import { Reply, Stream, type StreamSink } from './exchanges';
import { QUIET_MS } from './inbound';
import { Port, type PortContext, type Tap } from './port';
import { StreamControl, type StopAt, type StreamEnd } from './stream-control';

/**
 * - `opening`: there is no connection yet.
 * - `ready`: it takes a request.
 * - `owing`: the last request got no answer, so the reader must show that it is still there.
 * - `stray`: a stream is running that this client did not start, or failed to stop.
 * - `lost`: it is of no more use.
 */
export type LinkState = 'opening' | 'ready' | 'owing' | 'stray' | 'lost';

export interface LinkContext extends PortContext {
  nextId(): number;
}

export interface SendOptions {
  /** How long to wait for the reply, in ms. */
  patience?: number;
  /** It is a change that does no harm when it is made twice. */
  repeatable?: boolean;
  /** It is not sent again, whatever the answer. */
  once?: boolean;
  /** The caller decides whether to ask again after a damaged reply. */
  keepDamage?: boolean;
}

/** How often a command that changes nothing is sent again. */
export const RETRIES = 2;
const WORTH_A_RETRY = ['INVALID_PARAMETER', 'READ_FAILED', 'INSUFFICIENT_POWER'];
/** An inventory may take this many timeouts: the first ones of an R4320P are reported at up to 20 s. */
const SLOW = 2.25;

/** The reader was in a stream, and so has not carried the request out. */
class Missed extends CaenError {}

export class Link {
  private readonly port: Port;
  private readonly streams: StreamControl;
  /** How long the reader has owed an answer. At twice the timeout the link is dead. */
  private owed = 0;

  constructor(readonly context: LinkContext) {
    this.port = new Port(context);
    this.streams = new StreamControl(this.port, context, context.timeout * SLOW, {
      answered: () => (this.owed = 0),
      unanswered: (waited) => {
        this.owe(waited);
        return this.probe();
      },
    });
  }

  get state(): LinkState {
    const { failure, wire, inbound } = this.port;
    if (failure) return 'lost';
    if (!wire) return 'opening';
    if (inbound.stray) return 'stray';
    return this.owed > 0 ? 'owing' : 'ready';
  }

  /** Why it is `lost`. */
  get failure(): CaenError | undefined {
    return this.port.failure;
  }

  get addresses(): { local?: string; remote?: string } {
    return { local: this.port.wire?.localAddress, remote: this.port.wire?.remoteAddress };
  }

  /** When the reader last said something that made sense. */
  get heardAt(): number {
    return this.port.inbound.heardAt;
  }

  get bytesReceived(): number {
    return this.port.inbound.bytes;
  }

  open(): Promise<void> {
    return this.port.open();
  }

  fail(cause: string): void {
    this.port.fail(cause);
  }

  close(): Promise<void> {
    return this.port.close();
  }

  /** Brings it back to `ready`, or throws why it is lost. */
  async recover(): Promise<void> {
    while (this.state !== 'ready') {
      this.port.assertAlive();
      await (this.state === 'stray' ? this.streams.clear() : this.probe());
    }
  }

  /** Asks until the reader answers, even with a refusal, or the link is found dead. */
  async probe(): Promise<void> {
    const { timeout } = this.context;
    do {
      const patience = Math.max(1, Math.min(timeout, 2 * timeout - this.owed));
      await this.send(prepare('GetReaderInfo'), { patience }).catch((error: unknown) => {
        if (hasCode(error, 'PROTOCOL_ERROR')) this.owe(timeout);
      });
      this.port.assertAlive();
    } while (this.owed > 0);
  }

  /** The first request, sent once for each wait. The first silence may be a stream left running in an empty field. */
  async greet<Name extends CommandName>(request: Request<Name>, waits: number[]): Promise<Result<Name>> {
    for (const [attempt, patience] of waits.entries()) {
      if (attempt === 1) await this.streams.clear();
      try {
        return await this.send(request, { patience });
      } catch (error) {
        if (!hasCode(error, 'TIMEOUT')) throw error;
      }
      this.owed = 0;
    }
    this.port.failSilent();
    throw this.failure!;
  }

  async send<Name extends CommandName>(request: Request<Name>, options: SendOptions = {}): Promise<Result<Name>> {
    const row = rowOf(request.name);
    const { patience = this.context.timeout * (row.slow ? SLOW : 1), repeatable = row.repeatable === true } = options;
    for (let attempt = 0; ; attempt++) {
      if (this.state === 'stray') await this.streams.clear();
      this.port.assertAlive();
      try {
        return await this.exchange(request, patience, repeatable);
      } catch (error) {
        if (!repeatable && hasCode(error, 'TIMEOUT', 'NOT_CONNECTED', 'PROTOCOL_ERROR')) {
          const cause = error.code === 'NOT_CONNECTED' ? 'the link was lost' : 'no readable answer came';
          const advice = 'It may have been carried out, and was not sent again: check before you repeat it.';
          throw new CaenError('OUTCOME_UNKNOWN', `${request.name} was sent, but ${cause}. ${advice}`);
        }
        const damaged = !options.keepDamage && hasCode(error, 'PROTOCOL_ERROR');
        const worthIt = damaged || error instanceof Missed || hasCode(error, ...WORTH_A_RETRY);
        if (!repeatable || options.once || attempt === RETRIES || !worthIt) throw error;
        this.context.counters.retries++;
      }
    }
  }

  /** Runs a continuous inventory until `stopAt`, or until the reader ends it. */
  stream(request: Request, sink: StreamSink, stopAt: StopAt): Promise<StreamEnd> {
    return this.streams.run(request, new Stream(this.context.nextId(), request, sink), stopAt);
  }

  /** Sends the stop byte, and discards what it brings. */
  abort(): Promise<void> {
    return this.streams.clear();
  }

  /** Gives the function that ends the tap. */
  tap(listener: Tap): () => void {
    this.port.taps.add(listener);
    return () => this.port.taps.delete(listener);
  }

  private owe(waited: number): void {
    this.owed += waited;
    if (this.owed >= 2 * this.context.timeout) this.port.failSilent();
  }

  private async exchange<Name extends CommandName>(request: Request<Name>, patience: number, repeatable: boolean) {
    const { port, context } = this;
    const { inbound } = port;
    const { name } = request;
    const reply = new Reply(context.nextId(), request);
    port.transmit(request, reply);
    // A change cannot be sent again, so it is worth the whole wait.
    const missedAt = () => (repeatable && !reply.broken ? inbound.missedAt : Infinity);
    while (!reply.answer && !port.failure) {
      const quietAt = reply.broken ? inbound.byteAt + QUIET_MS : Infinity;
      const left = Math.min(reply.progressAt + patience, quietAt, missedAt()) - now();
      if (left <= 0) break;
      await context.bell.wait(left);
    }
    const [broken, missed] = [reply.broken, missedAt() < Infinity];
    if (!reply.answer) inbound.drain();
    inbound.finish(reply, broken);

    if (reply.answer && !reply.broken) {
      this.owed = 0;
      const result = decodeReply(name, reply.answer);
      return reply.records && Array.isArray(result) ? (reply.records as Result<Name>) : result;
    }
    port.assertAlive();
    if (broken) throw garbled(name, 'its framing is broken');
    if (missed)
      throw new Missed('PROTOCOL_ERROR', garbled(name, 'the reader was still in a continuous inventory').message);
    context.counters.timeouts++;
    this.owe(patience);
    const { advice } = context.transport;
    throw new CaenError('TIMEOUT', `No answer to ${name} came within ${Math.round(patience)} ms. ${advice}`);
  }
}

// One connection, from open to lost: one request at a time, and the judgement of when silence means a dead link.
import { CaenError, hasCode, messageOf } from '../../errors';
import { decodeReply, encodeRequest, garbled, prepare, type Request } from '../../protocol/codec';
import { rowOf, type Args, type CommandName, type Result } from '../../protocol/commands';
import { describeFrame } from '../../protocol/describe';
import { ABORT, decodeFrame } from '../../protocol/frames';
import { touchesPasswords } from '../../protocol/names';
import { Bell, now } from '../../time';
import type { Transport, Wire } from '../../transport/transport';
import type { Counters } from '../counters';
import { Reply, Stream, type StreamSink } from './exchanges';
import { Inbound } from './inbound';

/** What a job may do while it has the reader to itself. */
export interface Line {
  command<Name extends CommandName>(name: Name, args?: Args<Name>): Promise<Result<Name>>;
  send<Name extends CommandName>(request: Request<Name>): Promise<Result<Name>>;
}

export interface LinkContext {
  transport: Transport;
  timeout: number;
  counters: Counters;
  nextId(): number;
  heard?(at: number): void;
  sent?(request: Request): void;
  trace?(text: string): void;
}

/** How often a command that changes nothing is sent again. */
export const RETRIES = 2;
const WORTH_A_RETRY = ['INVALID_PARAMETER', 'READ_FAILED', 'INSUFFICIENT_POWER', 'PROTOCOL_ERROR'];
/** An inventory may take this many timeouts: the first ones of an R4320P are reported at up to 20 s. */
const SLOW = 2.25;
/** A line that has been silent this long is taken to have nothing more to say. */
export const QUIET_MS = 100;
const ABORT_BYTE = Buffer.of(ABORT);

export class Link implements Line {
  /** Rung when a reply begins or ends, and when the link is lost. */
  readonly bell = new Bell();
  readonly inbound: Inbound;
  wire?: Wire;
  failure?: CaenError;
  /** How long the reader has owed an answer. At twice the timeout the link is dead. */
  unanswered = 0;
  readonly slowTimeout: number;
  private readonly opening = new AbortController();
  /** A late reply has no request to tell what it holds, so only the awaited one is shown in full. */
  private plainId?: number;

  constructor(readonly context: LinkContext) {
    this.slowTimeout = context.timeout * SLOW;
    this.inbound = new Inbound(
      {
        heard: (at) => context.heard?.(at),
        changed: this.bell.ring,
        trace:
          context.trace &&
          ((item) =>
            context.trace!(`< ${typeof item === 'string' ? item : describeFrame(item, item.id !== this.plainId)}`)),
      },
      context.counters,
      context.timeout,
    );
  }

  async open(): Promise<void> {
    const { transport, timeout } = this.context;
    const late = `${transport.address} did not answer within ${timeout} ms. Check the power, the cable and the address.`;
    const limit = setTimeout(() => this.fail(late), timeout);
    try {
      this.wire = await transport.open(
        { data: (chunk) => this.receive(chunk), lost: (error) => this.fail(error.message) },
        this.opening.signal,
      );
    } catch (error) {
      this.fail(messageOf(error));
    }
    clearTimeout(limit);
    this.assertAlive();
  }

  private receive(chunk: Buffer): void {
    if (this.failure) return;
    try {
      this.inbound.push(chunk);
    } catch (error) {
      this.fail(`What the reader sent could not be handled (${messageOf(error)}). Switch on trace and report it.`);
    }
  }

  fail(cause: string): void {
    if (this.failure) return;
    this.failure = new CaenError('NOT_CONNECTED', cause);
    this.opening.abort();
    this.bell.ring();
  }

  failSilent(): void {
    const { address, advice } = this.context.transport;
    const babble = !this.inbound.heardAnything && this.inbound.byteAt > -Infinity;
    this.fail(`${address} ${babble ? 'sends bytes that are not the CAEN protocol' : 'gives no answer'}. ${advice}`);
  }

  assertAlive(): void {
    if (this.failure) throw this.failure;
  }

  async close(): Promise<void> {
    this.fail('The connection was closed.');
    this.inbound.drain();
    await this.wire?.close();
  }

  /** Notes a wait that ended in silence. */
  owe(waited: number): void {
    this.unanswered += waited;
    if (this.unanswered >= 2 * this.context.timeout) this.failSilent();
  }

  /** Asks until the reader answers, even with a refusal, or the link is found dead. */
  async probe(): Promise<void> {
    const { timeout } = this.context;
    do {
      const patience = Math.min(timeout, 2 * timeout - this.unanswered);
      await this.send(prepare('GetReaderInfo'), Math.max(patience, 1)).catch((error: unknown) => {
        if (hasCode(error, 'PROTOCOL_ERROR')) this.owe(timeout);
      });
      this.assertAlive();
    } while (this.unanswered > 0);
  }

  command<Name extends CommandName>(name: Name, args?: Args<Name>): Promise<Result<Name>> {
    return this.send(prepare(name, args));
  }

  async send<Name extends CommandName>(request: Request<Name>, patience?: number): Promise<Result<Name>> {
    const { repeatable, slow } = rowOf(request.name);
    for (let attempt = 0; ; attempt++) {
      if (this.inbound.stray) await this.clearStream();
      this.assertAlive();
      try {
        return await this.exchange(request, patience ?? (slow ? this.slowTimeout : this.context.timeout));
      } catch (error) {
        if (!repeatable && hasCode(error, 'TIMEOUT', 'NOT_CONNECTED', 'PROTOCOL_ERROR')) {
          const cause = error.code === 'NOT_CONNECTED' ? 'the link was lost' : 'no readable answer came';
          const advice = 'It may have been carried out, and was not sent again: check before you repeat it.';
          throw new CaenError('OUTCOME_UNKNOWN', `${request.name} was sent, but ${cause}. ${advice}`);
        }
        if (!repeatable || attempt === RETRIES || !hasCode(error, ...WORTH_A_RETRY)) throw error;
        this.context.counters.retries++;
      }
    }
  }

  private transmit(request: Request, exchange: Reply | Stream): void {
    const bytes = encodeRequest(request, exchange.id);
    this.inbound.expect(exchange);
    this.wire!.write(bytes);
    this.context.counters.commands++;
    this.context.sent?.(request);
    if (!this.context.trace) return;
    const secret = touchesPasswords(request.values);
    this.plainId = secret ? undefined : exchange.id;
    this.context.trace(`> ${describeFrame(decodeFrame(bytes)!, secret)}`);
  }

  private async exchange<Name extends CommandName>(request: Request<Name>, patience: number): Promise<Result<Name>> {
    const { inbound } = this;
    const { name } = request;
    const reply = new Reply(this.context.nextId(), request);
    this.transmit(request, reply);
    // A change cannot be sent again, so it is worth the whole wait.
    const missedAt = () => (rowOf(name).repeatable && !reply.broken ? inbound.missedAt : Infinity);
    while (!reply.answer && !this.failure) {
      const quietAt = reply.broken ? inbound.byteAt + QUIET_MS : Infinity;
      const left = Math.min(reply.progressAt + patience, quietAt, missedAt()) - now();
      if (left <= 0) break;
      await this.bell.wait(left);
    }
    const [broken, missed] = [reply.broken, missedAt() < Infinity];
    if (!reply.answer) inbound.drain();
    inbound.giveUp();
    if (inbound.owner === reply) inbound.owner = undefined;

    if (reply.answer && !reply.broken) {
      this.unanswered = 0;
      const result = decodeReply(name, reply.answer);
      return reply.records && Array.isArray(result) ? (reply.records as Result<Name>) : result;
    }
    this.assertAlive();
    if (broken) {
      // What was left of a broken list of tags looks like a stream.
      inbound.stray &&= now() - inbound.byteAt < QUIET_MS / 2;
      throw garbled(name, 'its framing is broken');
    }
    if (missed) throw garbled(name, 'the reader was still in a continuous inventory');
    this.context.counters.timeouts++;
    this.owe(patience);
    const { advice } = this.context.transport;
    throw new CaenError('TIMEOUT', `No answer to ${name} came within ${Math.round(patience)} ms. ${advice}`);
  }

  startStream(request: Request, sink: StreamSink): Stream {
    this.assertAlive();
    const stream = new Stream(this.context.nextId(), request, sink);
    this.transmit(request, stream);
    return stream;
  }

  /** Sends AB, and waits until `ended` or a silence of `quiet` ms. Gives whether it ended. */
  abort(ended: () => boolean, quiet: number): Promise<boolean> {
    this.assertAlive();
    this.wire!.write(ABORT_BYTE);
    this.context.trace?.('> AB');
    return this.awaitEnd(ended, quiet);
  }

  async awaitEnd(ended: () => boolean, quiet: number): Promise<boolean> {
    const sentAt = now();
    while (!ended()) {
      const left = Math.max(sentAt, this.inbound.byteAt) + quiet - now();
      if (left <= 0) break;
      if (this.inbound.byteAt - sentAt > 2 * this.context.timeout) {
        this.fail(`The reader does not stop sending. ${this.context.transport.advice}`);
      }
      this.assertAlive();
      await this.bell.wait(left);
    }
    if (!ended()) this.inbound.drain();
    return ended();
  }

  /** Ends a stream that this client did not start, and discards what is left of it. */
  async clearStream(): Promise<void> {
    const { inbound } = this;
    const results = inbound.results;
    inbound.owner = undefined;
    await this.abort(() => inbound.results > results, QUIET_MS);
    inbound.stray = false;
  }
}

// The bytes of one connection: opening it, writing to it, waiting on it, and why it was lost.
import { CaenError, messageOf } from '../../errors';
import { encodeRequest, type Request } from '../../protocol/codec';
import { describeFrame } from '../../protocol/describe';
import { ABORT, decodeFrame } from '../../protocol/frames';
import { touchesPasswords } from '../../protocol/names';
import { now, type Bell } from '../../time';
import type { Transport, Wire } from '../../transport/transport';
import type { Counters } from '../counters';
import { Inbound, type Exchange } from './inbound';

export interface PortContext {
  transport: Transport;
  timeout: number;
  counters: Counters;
  /** Rung when a reply begins or ends, when the link is lost, and when there is new work. */
  bell: Bell;
  heard(at: number): void;
  trace?(text: string): void;
}

/** Gets the bytes that go to the reader (`>`) and come from it (`<`). */
export type Tap = (direction: '>' | '<', bytes: Buffer) => void;

const ABORT_BYTE = Buffer.of(ABORT);

export class Port {
  readonly inbound: Inbound;
  readonly taps = new Set<Tap>();
  #wire?: Wire;
  #failure?: CaenError;
  private readonly lost = new AbortController();
  /** A late reply has no request to tell what it holds, so only the awaited one is shown in full. */
  private plainId?: number;

  constructor(private readonly context: PortContext) {
    this.inbound = new Inbound(
      {
        heard: (at) => context.heard(at),
        changed: context.bell.ring,
        trace:
          context.trace &&
          ((item) =>
            context.trace!(`< ${typeof item === 'string' ? item : describeFrame(item, item.id !== this.plainId)}`)),
      },
      context.counters,
      context.timeout,
    );
  }

  get wire(): Wire | undefined {
    return this.#wire;
  }

  get failure(): CaenError | undefined {
    return this.#failure;
  }

  /** It ends at the timeout or at `fail`, even where the system's own call cannot be interrupted. */
  async open(): Promise<void> {
    const { transport, timeout } = this.context;
    const { signal } = this.lost;
    const late = `${transport.address} did not answer within ${timeout} ms. Check the power, the cable and the address.`;
    const limit = setTimeout(() => this.fail(late), timeout);
    const opening = async () => {
      const wire = await transport.open(
        { data: (chunk) => this.receive(chunk), lost: (error) => this.fail(error.message) },
        signal,
      );
      if (this.#failure) await wire.close();
      else this.#wire = wire;
    };
    await new Promise((resolve) => {
      signal.addEventListener('abort', resolve);
      opening().then(resolve, (error: unknown) => this.fail(messageOf(error)));
    });
    clearTimeout(limit);
    this.assertAlive();
  }

  fail(cause: string): void {
    if (this.#failure) return;
    this.#failure = new CaenError('NOT_CONNECTED', cause);
    this.lost.abort();
    this.context.bell.ring();
  }

  failSilent(): void {
    const { address, advice } = this.context.transport;
    const fault = this.inbound.babbles ? 'sends bytes that are not the CAEN protocol' : 'gives no answer';
    this.fail(`${address} ${fault}. ${advice}`);
  }

  assertAlive(): void {
    if (this.#failure) throw this.#failure;
  }

  async close(): Promise<void> {
    this.fail('The connection was closed.');
    this.inbound.drain();
    await this.#wire?.close();
  }

  transmit(request: Request, exchange: Exchange): void {
    this.assertAlive();
    const bytes = encodeRequest(request, exchange.id);
    this.inbound.expect(exchange);
    this.write(bytes);
    this.context.counters.commands++;
    if (!this.context.trace) return;
    const secret = touchesPasswords(request.values);
    this.plainId = secret ? undefined : exchange.id;
    this.context.trace(`> ${describeFrame(decodeFrame(bytes)!, secret)}`);
  }

  /** Sends AB, and waits until `ended` or a silence of `quiet` ms. Gives whether it ended. */
  async abort(ended: () => boolean, quiet: number): Promise<boolean> {
    const { timeout, transport, bell } = this.context;
    this.assertAlive();
    this.write(ABORT_BYTE);
    this.context.trace?.('> AB');
    const sentAt = now();
    while (!ended()) {
      const left = Math.max(sentAt, this.inbound.byteAt) + quiet - now();
      if (left <= 0) break;
      if (this.inbound.byteAt - sentAt > 2 * timeout)
        this.fail(`The reader does not stop sending. ${transport.advice}`);
      this.assertAlive();
      await bell.wait(left);
    }
    if (!ended()) this.inbound.drain();
    return ended();
  }

  private write(bytes: Buffer): void {
    this.#wire!.write(bytes);
    if (this.taps.size > 0) this.tap('>', bytes);
  }

  private tap(direction: '>' | '<', bytes: Buffer): void {
    for (const tap of this.taps) tap(direction, Buffer.from(bytes));
  }

  private receive(chunk: Buffer): void {
    if (this.#failure) return;
    try {
      if (this.taps.size > 0) this.tap('<', chunk);
      this.inbound.push(chunk);
    } catch (error) {
      this.fail(`What the reader sent could not be handled (${messageOf(error)}). Switch on trace and report it.`);
    }
  }
}

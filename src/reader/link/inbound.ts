// Bytes from the reader, to the command or the stream that they belong to.
import { Flag } from '../../protocol/attributes';
import { ReplyDecoder, type DecoderSink, type Wait } from '../../protocol/decoder';
import type { Frame } from '../../protocol/frames';
import type { TagRecord } from '../../protocol/records';
import { now } from '../../time';
import type { Counters } from '../counters';

/** A request that was sent, and takes whatever comes for its message ID. */
export interface Exchange {
  id: number;
  code: number;
  flags: number;
  frame(frame: Frame): void;
  open(): void;
  record(record: TagRecord): void;
  result(code: number): void;
  /** Bytes were dropped from its reply. */
  damaged(): void;
}

export interface InboundEvents {
  /** Something that makes sense has come. Once a chunk, before what it holds. */
  heard(at: number): void;
  /** A chunk was dealt with that held more than the records of a reply. */
  changed(): void;
  trace?(item: Frame | string): void;
}

/** A line that has been silent this long is taken to have nothing more to say. */
export const QUIET_MS = 100;
const PROOF_MS = 20;
const PARTS_MS = 250;
const SWALLOWED_MS = 500;
/** How long a reader that has just come out of a stream gets to answer what it was sent meanwhile. */
const CATCH_UP_MS = 500;
/** No record that a reader sends is longer. */
const MAX_RECORD = 320;

export class Inbound implements DecoderSink {
  /** Waits for its reply's header. */
  private awaited?: Exchange;
  /** Owns bare records. It stays after a stop, for the late ones, until the next reply begins. */
  private owner?: Exchange;
  #stray = false;
  #bytes = 0;
  #byteAt = -Infinity;
  #heardAt = now();
  /** Bare ResultCodes so far. */
  private results = 0;
  private heardAnything = false;
  /** When the first and the last piece of an earlier stream came, since the awaited request was sent. */
  private overlap?: { first: number; last: number };
  private progressAt = now();
  private fresh = false;
  private notable = false;
  private timer?: NodeJS.Timeout;
  private readonly decoder = new ReplyDecoder(this);
  private readonly waits: Record<Wait, number>;

  constructor(
    private readonly events: InboundEvents,
    private readonly counters: Counters,
    timeout: number,
  ) {
    this.waits = { proof: PROOF_MS, parts: PARTS_MS, bytes: timeout / 2 };
    // A stream that was left running may be of either kind.
    this.decoder.expect(Flag.compact);
  }

  /** Records came that nobody asked for: a stream is running that this client did not start. */
  get stray(): boolean {
    return this.#stray;
  }

  get bytes(): number {
    return this.#bytes;
  }

  get byteAt(): number {
    return this.#byteAt;
  }

  get heardAt(): number {
    return this.#heardAt;
  }

  /** Bytes have come, and none of them made sense. */
  get babbles(): boolean {
    return this.#bytes > 0 && !this.heardAnything;
  }

  expect(exchange: Exchange): void {
    // Noise from an idle line must not pass for the start of the reply.
    if (this.decoder.buffered > 0 && now() - this.#byteAt > PARTS_MS) this.drain();
    this.awaited = exchange;
    this.overlap = undefined;
  }

  /** A reader in a stream takes no command. This is when to conclude that it has missed the awaited one. */
  get missedAt(): number {
    if (!this.awaited) return Infinity;
    return this.#stray ? 0 : (this.overlap?.first ?? Infinity) + CATCH_UP_MS;
  }

  /** Whatever still comes for the request is a stray reply. */
  finish(exchange: Exchange, broken = false): void {
    // An earlier stream that is still going has missed its AB too.
    if (this.awaited && this.overlap && this.overlap.last - this.overlap.first > CATCH_UP_MS / 2) this.#stray = true;
    // What was left of a broken list of tags looks like a stream.
    if (broken && now() - this.#byteAt >= QUIET_MS / 2) this.#stray = false;
    if (this.owner === exchange) this.owner = undefined;
    this.awaited = undefined;
  }

  /** Throws away the records that come during `stop`, which is given a way to tell that the stream has ended. */
  async discard(stop: (ended: () => boolean) => Promise<unknown>): Promise<void> {
    const { results } = this;
    this.owner = undefined;
    await stop(() => this.results > results);
    this.#stray = false;
  }

  push(chunk: Buffer): void {
    this.#bytes += chunk.length;
    this.#byteAt = now();
    if (this.decoder.buffered === 0 || this.awaited) this.progressAt = this.#byteAt;
    this.decode(() => this.decoder.push(chunk));
    // Bytes keep coming and make nothing whole, though no reply is due: a false length is swallowing a stream.
    if (this.#byteAt - Math.max(this.progressAt, this.#heardAt) > SWALLOWED_MS && this.decoder.buffered > MAX_RECORD)
      this.drain();
  }

  drain(): void {
    if (this.decoder.buffered > 0) this.decode(() => this.decoder.drain());
  }

  private decode(step: () => void): void {
    this.fresh = true;
    step();
    clearTimeout(this.timer);
    const { waiting } = this.decoder;
    if (waiting) {
      const since = this.#byteAt;
      const settle = () => {
        if (this.#byteAt !== since) return;
        if (waiting === 'bytes') this.drain();
        else this.decode(() => this.decoder.settle());
      };
      this.timer = setTimeout(() => setImmediate(settle), this.waits[waiting]);
    }
    if (this.notable || this.#stray) this.events.changed();
    this.notable = false;
  }

  private hear(): void {
    if (!this.fresh) return;
    this.fresh = false;
    this.heardAnything = true;
    this.#heardAt = this.#byteAt;
    this.events.heard(this.#heardAt);
  }

  private hearBare(): void {
    this.hear();
    if (!this.awaited) return;
    this.notable = true;
    this.overlap = { first: this.overlap?.first ?? this.#byteAt, last: this.#byteAt };
  }

  /** The awaited reply may have begun unseen, and its records must not go to the stream before. */
  private disown(): void {
    if (this.awaited) this.owner = undefined;
  }

  private claim(id: number, command: number | undefined): Exchange | undefined {
    const exchange = this.awaited;
    this.notable = true;
    if (exchange?.id !== id || (command ?? exchange.code) !== exchange.code) {
      this.counters.strayReplies++;
      return;
    }
    this.awaited = this.owner = undefined;
    this.#stray = false;
    return exchange;
  }

  frame(frame: Frame): void {
    this.hear();
    this.events.trace?.(frame);
    this.claim(frame.id, frame.command)?.frame(frame);
  }

  open(id: number, command: number): void {
    this.hear();
    this.events.trace?.(`#${id} open-ended reply`);
    const exchange = this.claim(id, command);
    if (!exchange) return this.disown();
    this.owner = exchange;
    this.decoder.expect(exchange.flags);
    exchange.open();
  }

  record(record: TagRecord): void {
    this.hearBare();
    this.events.trace?.(`record ${JSON.stringify(record)}`);
    if (this.owner) this.owner.record(record);
    else this.#stray = true;
  }

  keepAlive(): void {
    this.hearBare();
    if (!this.owner) this.#stray = true;
  }

  result(code: number): void {
    this.hearBare();
    this.events.trace?.(`ResultCode=${code}`);
    this.results++;
    this.notable = true;
    this.owner?.result(code);
  }

  broken(id?: number): void {
    this.counters.droppedRecords++;
    this.notable = true;
    this.events.trace?.('broken bytes dropped');
    (id !== undefined && id === this.awaited?.id ? this.awaited : this.owner)?.damaged();
    this.disown();
  }
}

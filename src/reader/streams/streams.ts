// Who wants a continuous inventory, and how long the reader has listened for each of them.
import type { CaenError } from '../../errors';
import { Flag } from '../../protocol/attributes';
import type { Request } from '../../protocol/codec';
import type { TagRecord } from '../../protocol/records';
import { now } from '../../time';
import { inventoryRequest, partFlags, type InventoryOptions } from '../inventory';

export interface StreamOptions extends InventoryOptions {
  /** The reader reads only at the press of its button. */
  button?: boolean;
}

export interface Subscriber {
  flags: number;
  record(record: TagRecord, source: string): void;
  /** The reader refuses the stream. With no error, it has taken it after all. */
  refused(error?: CaenError): void;
}

/** One source and mask. Everyone who asks for the same shares it. */
export class Channel {
  subscribers: Subscriber[] = [];
  /** The parts of a record that the running stream was asked for. */
  runningFlags = 0;
  refusal?: CaenError;
  refusals = 0;
  retryAt = 0;
  /** Listening time that the reader has vouched for, by saying anything afterwards. A pulled cable is silent too. */
  proven = 0;
  readonly proofs = new Set<() => void>();
  /** When it was last in a turn that was long enough for every antenna. */
  fullTurnAt = now();
  private unproven = 0;
  private doubted = false;
  private since?: number;
  private prepared?: Request<'InventoryTag'>;

  constructor(
    readonly key: string,
    readonly source: string,
    private readonly options: StreamOptions,
  ) {}

  get flags(): number {
    return this.subscribers.reduce((flags, subscriber) => flags | subscriber.flags, 0);
  }

  get request(): Request<'InventoryTag'> {
    const { flags, options } = this;
    if (!this.prepared || flags !== this.runningFlags) {
      this.prepared = inventoryRequest(
        options,
        flags | Flag.framed | Flag.continuous | (options.button ? Flag.button : 0),
      );
    }
    this.runningFlags = flags;
    return this.prepared;
  }

  /** Listening time, on trust that the link is still there. */
  get presumed(): number {
    return this.proven + this.unproven + (this.since === undefined ? 0 : now() - this.since);
  }

  listen(): void {
    this.since = now();
  }

  pause(): void {
    this.unproven = this.presumed - this.proven;
    this.since = undefined;
  }

  heard(at: number): void {
    if (this.doubted) return;
    this.credit(this.unproven + (this.since === undefined ? 0 : Math.max(0, at - this.since)));
    this.unproven = 0;
    if (this.since !== undefined) this.since = Math.max(at, this.since);
  }

  credit(listened: number): void {
    if (listened === 0) return;
    this.proven += listened;
    // Clearing even an empty Set leaves garbage that only a full collection frees, and this runs for every chunk.
    if (this.proofs.size === 0) return;
    // After the chunk at hand, whose reads belong to the time that it proves.
    for (const proof of this.proofs) queueMicrotask(proof);
    this.proofs.clear();
  }

  /** The stream may have died earlier, so only a piece of the stream itself can still prove its time. */
  doubt(): void {
    this.doubted = true;
  }

  vouch(): void {
    this.doubted = false;
    this.heard(0);
  }

  forgetUnproven(): void {
    this.unproven = 0;
    this.since = undefined;
    this.doubted = false;
  }

  setRefusal(error?: CaenError): void {
    const changed = this.refusal?.code !== error?.code;
    this.refusal = error;
    if (!error) this.refusals = 0;
    if (changed) for (const subscriber of this.subscribers) subscriber.refused(error);
  }

  deliver(record: TagRecord): void {
    for (const subscriber of this.subscribers) {
      if ((subscriber.flags & ~this.runningFlags) === 0) subscriber.record(record, this.source);
    }
  }
}

export interface Subscription {
  /** Ms in which the reader is known to have listened for this stream. Outages, pauses and others' turns are left out. */
  readonly listened: number;
  /** The same, counting the present silence too. */
  readonly presumed: number;
  /** Calls back once `listened` has caught up. On a silent line it makes the reader say something. */
  prove(callback: () => void): void;
  stop(): void;
}

export class Streams {
  channels: Channel[] = [];
  private closedListening = 0;
  private wantedMs = 0;
  private wantedSince?: number;

  constructor(private readonly changed: () => void) {}

  subscribe(options: StreamOptions, handlers: Omit<Subscriber, 'flags'>): Subscription {
    const { values } = inventoryRequest(options, options.button ? Flag.button : 0);
    const key = JSON.stringify(values);
    let channel = this.channels.find((each) => each.key === key);
    if (!channel) this.channels = [...this.channels, (channel = new Channel(key, values.source as string, options))];
    this.wantedSince ??= now();
    const joined = channel;
    const subscriber = { ...handlers, flags: partFlags(options) };
    joined.subscribers = [...joined.subscribers, subscriber];
    if (joined.refusal) subscriber.refused(joined.refusal);
    this.changed();
    return {
      get listened() {
        return joined.proven;
      },
      get presumed() {
        return joined.presumed;
      },
      prove: (callback) => {
        joined.proofs.add(callback);
        this.changed();
      },
      stop: () => this.unsubscribe(joined, subscriber),
    };
  }

  private unsubscribe(channel: Channel, subscriber: Subscriber): void {
    if (!channel.subscribers.includes(subscriber)) return;
    channel.subscribers = channel.subscribers.filter((each) => each !== subscriber);
    if (channel.subscribers.length === 0) {
      this.channels = this.channels.filter((each) => each !== channel);
      this.closedListening += channel.presumed;
    }
    if (this.channels.length === 0) {
      this.wantedMs += now() - this.wantedSince!;
      this.wantedSince = undefined;
    }
    this.changed();
  }

  /** The channel whose turn it is. It goes to the back of the row. */
  next(): Channel | undefined {
    const channel = this.channels.find((each) => each.retryAt <= now());
    if (channel) this.channels = [...this.channels.filter((each) => each !== channel), channel];
    return channel;
  }

  /** When a channel other than `running` can first start. */
  nextStart(running?: Channel): number {
    return this.channels.reduce((first, each) => (each === running ? first : Math.min(first, each.retryAt)), Infinity);
  }

  /** Of the time in which anyone wanted a stream, the share in which one ran. */
  get listeningShare(): number {
    const wanted = this.wantedMs + (this.wantedSince === undefined ? 0 : now() - this.wantedSince);
    const listened = this.channels.reduce((sum, channel) => sum + channel.presumed, this.closedListening);
    return wanted === 0 ? 0 : Math.min(1, listened / wanted);
  }
}

// Who wants a continuous inventory, and whose turn it is.
import { Flag } from '../../protocol/attributes';
import { now } from '../../time';
import { inventoryRequest, partFlags } from '../inventory';
import { Channel, type StreamOptions, type Subscriber } from './channel';

export type { StreamOptions };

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
  private channels: Channel[] = [];
  private closedListening = 0;
  private wantedMs = 0;
  private wantedSince?: number;

  constructor(private readonly changed: () => void) {}

  get size(): number {
    return this.channels.length;
  }

  subscribe(options: StreamOptions, handlers: Omit<Subscriber, 'flags'>): Subscription {
    const { values } = inventoryRequest(options, options.button ? Flag.button : 0);
    const key = JSON.stringify(values);
    const channel =
      this.channels.find((each) => each.key === key) ?? new Channel(key, values.source as string, options);
    if (!channel.wanted) this.channels = [...this.channels, channel];
    this.wantedSince ??= now();
    const subscriber = { ...handlers, flags: partFlags(options) };
    channel.add(subscriber);
    this.changed();
    const { clock } = channel;
    return {
      get listened() {
        return clock.proven;
      },
      get presumed() {
        return clock.presumed;
      },
      prove: (callback) => {
        clock.prove(callback);
        this.changed();
      },
      stop: () => this.unsubscribe(channel, subscriber),
    };
  }

  /** The reader has said something. */
  heard(at: number): void {
    for (const channel of this.channels) channel.clock.heard(at);
  }

  /** Gives the channel whose turn it is, and sends it to the back of the row. */
  takeTurn(): Channel | undefined {
    const channel = this.channels.find((each) => each.startAt <= now());
    if (channel) this.channels = [...this.channels.filter((each) => each !== channel), channel];
    return channel;
  }

  /** When a channel other than `running` can first start. */
  nextStart(running?: Channel): number {
    return this.channels.reduce((first, each) => (each === running ? first : Math.min(first, each.startAt)), Infinity);
  }

  /** Of the time in which anyone wanted a stream, the share in which one ran. */
  get listeningShare(): number {
    const wanted = this.wantedMs + (this.wantedSince === undefined ? 0 : now() - this.wantedSince);
    const listened = this.channels.reduce((sum, { clock }) => sum + clock.presumed, this.closedListening);
    return wanted === 0 ? 0 : Math.min(1, listened / wanted);
  }

  private unsubscribe(channel: Channel, subscriber: Subscriber): void {
    if (!channel.remove(subscriber)) return;
    if (!channel.wanted) {
      this.channels = this.channels.filter((each) => each !== channel);
      this.closedListening += channel.clock.presumed;
    }
    if (this.channels.length === 0) {
      this.wantedMs += now() - this.wantedSince!;
      this.wantedSince = undefined;
    }
    this.changed();
  }
}

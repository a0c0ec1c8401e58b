// One source and mask. Everyone who asks for the same continuous inventory shares it.
import type { CaenError } from '../../errors';
import type { TagRecord } from '../../protocol/records';
import { now } from '../../time';
import type { InventoryOptions } from '../inventory';
import { ListeningClock } from './clock';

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

export class Channel {
  readonly clock = new ListeningClock();
  private subscribers: Subscriber[] = [];
  /** The parts of a record that the running turn was asked for. */
  private runningFlags = 0;
  private refusal?: CaenError;
  #failures = 0;
  #startAt = 0;

  constructor(
    readonly key: string,
    readonly source: string,
    readonly options: StreamOptions,
  ) {}

  get wanted(): boolean {
    return this.subscribers.length > 0;
  }

  /** The running turn is no longer what its subscribers want. */
  get outdated(): boolean {
    return !this.wanted || (this.flags & ~this.runningFlags) !== 0;
  }

  /** Turns in a row that have failed. */
  get failures(): number {
    return this.#failures;
  }

  /** When its next turn can start. */
  get startAt(): number {
    return this.#startAt;
  }

  add(subscriber: Subscriber): void {
    this.subscribers = [...this.subscribers, subscriber];
    if (this.refusal) subscriber.refused(this.refusal);
  }

  /** Gives whether it was a subscriber. */
  remove(subscriber: Subscriber): boolean {
    const before = this.subscribers.length;
    this.subscribers = this.subscribers.filter((each) => each !== subscriber);
    return this.subscribers.length < before;
  }

  /** Gives the parts of a record to ask for. */
  beginTurn(): number {
    return (this.runningFlags = this.flags);
  }

  rest(ms: number): void {
    this.#startAt = now() + ms;
  }

  /** With no error, the failure is not yet worth telling. */
  failed(error?: CaenError): void {
    this.#failures++;
    if (error) this.tell(error);
  }

  works(): void {
    this.#failures = 0;
    this.tell();
  }

  deliver(record: TagRecord): void {
    if (this.#failures > 0) this.works();
    for (const subscriber of this.subscribers) {
      if ((subscriber.flags & ~this.runningFlags) === 0) subscriber.record(record, this.source);
    }
  }

  private get flags(): number {
    return this.subscribers.reduce((flags, subscriber) => flags | subscriber.flags, 0);
  }

  private tell(error?: CaenError): void {
    const changed = this.refusal?.code !== error?.code;
    this.refusal = error;
    if (changed) for (const subscriber of this.subscribers) subscriber.refused(error);
  }
}

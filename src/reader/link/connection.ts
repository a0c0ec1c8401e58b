// Keeps a link up for as long as it is wanted: connect, set up, serve, and begin again when it is lost.
import { CaenError, messageOf } from '../../errors';
import { sleep } from '../../time';
import { identify, type ReaderInfo } from './handshake';
import { Link, type Line, type LinkContext } from './link';
import { Scheduler, type SchedulerContext } from './scheduler';

/** `disconnected` is an outage, and lasts through the retries. `suspended` is a link that was given up on request. */
export type State = 'closed' | 'connecting' | 'connected' | 'disconnected' | 'suspended';

export interface ConnectionContext
  extends Pick<LinkContext, 'transport' | 'timeout' | 'counters' | 'trace'>, Omit<SchedulerContext, 'restore'> {
  reconnectDelay: number;
  heard(): void;
  setUp(line: Line): Promise<void>;
  /** After `setUp` ran again on a link that stayed up. */
  restored(): void;
  changed(state: State): void;
}

const MAX_RECONNECT_MS = 5000;
/** On close, how long a running job, the stop of a stream and the last commands may take together. */
const GRACE_MS = 1200;

export class Connection {
  state: State = 'closed';
  /** The cause of the present outage. */
  error?: CaenError;
  info?: ReaderInfo;
  link?: Link;
  private wanted?: AbortController;
  private ended: Promise<void> = Promise.resolve();
  private farewell?: (line: Line) => Promise<void>;
  /** A serial line can still hold a reply that was meant for an earlier client, who also counted from somewhere. */
  private id = Math.floor(Math.random() * 0xffff);

  constructor(private readonly context: ConnectionContext) {}

  start(): void {
    if (this.wanted) return;
    const { signal } = (this.wanted = new AbortController());
    this.ended = this.ended.then(() => this.keepUp(signal));
    this.enter('connecting');
  }

  async stop(state: 'closed' | 'suspended', farewell: (line: Line) => Promise<void>): Promise<void> {
    const { link, wanted, ended } = this;
    const wasUp = this.state === 'connected';
    this.wanted = undefined;
    if (wanted && wasUp) this.farewell = farewell;
    wanted?.abort();
    this.enter(state);
    if (!wanted) return ended;
    const cut = () => link?.fail('The connection was closed.');
    const limit = setTimeout(cut, wasUp ? GRACE_MS : 0);
    link?.bell.ring();
    await ended;
    clearTimeout(limit);
  }

  private enter(state: State, error?: CaenError): void {
    this.error = error;
    if (state === this.state) return;
    this.state = state;
    this.context.changed(state);
  }

  private async keepUp(closing: AbortSignal): Promise<void> {
    const { context } = this;
    let failures = 0;
    let wasUp = false;
    while (!closing.aborted) {
      const link = await this.runLink(closing, () => {
        if (wasUp) context.counters.reconnects++;
        wasUp = true;
        failures = 0;
      });
      if (!closing.aborted) this.enter('disconnected', link.failure);
      await link.close();
      this.link = this.farewell = undefined;
      for (const channel of context.streams.channels) channel.forgetUnproven();
      // The jitter keeps a hundred readers behind one switch from coming back in the same instant.
      const delay = Math.min(MAX_RECONNECT_MS, context.reconnectDelay * 2 ** failures++);
      await sleep(delay * (0.8 + 0.2 * Math.random()), closing);
    }
  }

  /** Gives the link when it is of no more use. */
  private async runLink(closing: AbortSignal, onUp: () => void): Promise<Link> {
    const { context } = this;
    const link: Link = (this.link = new Link({
      ...context,
      // Message ID 0 is left to notifications.
      nextId: () => (this.id = (this.id % 0xffff) + 1),
      sent: (request) => scheduler.sent(request),
      heard(at) {
        context.heard();
        for (const channel of context.streams.channels) channel.heard(at);
      },
    }));
    const restore = () => context.setUp(link).then(() => context.restored());
    const scheduler = new Scheduler(link, { ...context, restore }, closing);
    try {
      await link.open();
      this.info = await identify(link);
      await context.setUp(link);
      link.assertAlive();
      if (closing.aborted) return link;
      context.queue.sweep();
      onUp();
      this.enter('connected');
      await scheduler.serve();
      await this.farewell?.(link);
    } catch (error) {
      link.fail(messageOf(error));
    }
    return link;
  }
}

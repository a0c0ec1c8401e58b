// Keeps a link up for as long as it is wanted: connect, set up, serve, and begin again when it is lost.
import { messageOf, type CaenError } from '../../errors';
import { now, sleep } from '../../time';
import { identify, type ReaderInfo } from './handshake';
import { ReaderLine, type Line, type LineContext } from './line';
import { Link } from './link';
import type { PortContext } from './port';
import { Scheduler, type SchedulerContext } from './scheduler';

/** `disconnected` is an outage, and lasts through the retries. `suspended` is a link that was given up on request. */
export type State = 'closed' | 'connecting' | 'connected' | 'disconnected' | 'suspended';

export interface ConnectionContext extends PortContext, LineContext, SchedulerContext {
  reconnectDelay: number;
  setUp(line: Line): Promise<void>;
  changed(state: State): void;
}

export type Farewell = (line: Line) => Promise<void>;

const MAX_RECONNECT_MS = 5000;
/**
 * The waits start short again only after a link has lasted this many times the first wait. By default that is longer
 * than the longest wait, so two clients that throw each other out slow down for good.
 */
const LASTED = 40;

export class Connection {
  #state: State = 'closed';
  #error?: CaenError;
  #info?: ReaderInfo;
  private link?: Link;
  private wanted?: AbortController;
  private ended: Promise<void> = Promise.resolve();
  private farewells: Farewell[] = [];
  /** A serial line can still hold a reply that was meant for an earlier client, who also counted from somewhere. */
  private id = Math.floor(Math.random() * 0xffff);

  constructor(private readonly context: ConnectionContext) {}

  get state(): State {
    return this.#state;
  }

  /** The cause of the present outage. */
  get error(): CaenError | undefined {
    return this.#error;
  }

  get info(): ReaderInfo | undefined {
    return this.#info;
  }

  get addresses(): Link['addresses'] {
    return this.link?.addresses ?? {};
  }

  start(): void {
    if (this.wanted) return;
    const { signal } = (this.wanted = new AbortController());
    this.ended = this.ended.then(() => this.keepUp(signal));
    this.enter('connecting');
  }

  /** A link that is up gets `grace` ms to finish what it does, and to run the farewells. */
  async stop(state: 'closed' | 'suspended', farewells: Farewell[], grace: () => number): Promise<void> {
    const { link, wanted, ended } = this;
    const wasUp = this.#state === 'connected';
    this.wanted = undefined;
    if (wanted && wasUp) this.farewells = farewells;
    wanted?.abort();
    this.enter(state);
    if (!wanted) return ended;
    const started = now();
    // A pulse that is just beginning makes the grace longer.
    const cut = () => {
      const left = wasUp ? started + grace() - now() : 0;
      if (left > 0) limit = setTimeout(cut, left);
      else link?.fail('The connection was closed.');
    };
    let limit = setTimeout(cut);
    this.context.bell.ring();
    await ended;
    clearTimeout(limit);
  }

  private enter(state: State, error?: CaenError): void {
    this.#error = error;
    if (state === this.#state) return;
    this.#state = state;
    this.context.changed(state);
  }

  private async keepUp(closing: AbortSignal): Promise<void> {
    const { context } = this;
    let failures = 0;
    let wasUp = false;
    while (!closing.aborted) {
      let upAt = Infinity;
      // Message ID 0 is left to notifications.
      const link = (this.link = new Link({ ...context, nextId: () => (this.id = (this.id % 0xffff) + 1) }));
      await this.use(link, closing, () => {
        if (wasUp) context.counters.reconnects++;
        wasUp = true;
        upAt = now();
      }).catch((error: unknown) => link.fail(messageOf(error)));
      if (!closing.aborted) this.enter('disconnected', link.failure);
      if (now() - upAt >= LASTED * context.reconnectDelay) failures = 0;
      await link.close();
      this.link = undefined;
      this.farewells = [];
      // The jitter keeps a hundred readers behind one switch from coming back in the same instant.
      const delay = Math.min(MAX_RECONNECT_MS, context.reconnectDelay * 2 ** failures++);
      await sleep(delay * (0.8 + 0.2 * Math.random()), closing);
    }
  }

  private async use(link: Link, closing: AbortSignal, onUp: () => void): Promise<void> {
    const { context } = this;
    await link.open();
    this.#info = await identify(link);
    const line = new ReaderLine(link, this.#info.model, context);
    await line.sources.putBack('brief');
    await context.setUp(line);
    await link.recover();
    if (closing.aborted) return;
    context.queue.sweep();
    onUp();
    this.enter('connected');
    await new Scheduler(line, context, closing).serve();
    for (const farewell of this.farewells) await farewell(line).catch(() => undefined);
    await line.sources.putBack('all');
  }
}

// The three outputs of a continuous inventory.
import type { Subscription } from '../../src/reader/streams/streams';
import { Presence } from '../../src/tracking/presence';
import type { TagRead } from '../../src/tracking/read';
import { Tally } from '../../src/tracking/tally';
import type { Feed } from '../common/feeds';
import type { Message, Send } from '../common/node';
import { overflowWarning } from '../common/warnings';
import { Messages, notListened, type Context, type Settings } from './pipeline';
import { listenFor } from './scan';

export interface Output {
  /** Begins a run. Gives the function that ends it. */
  start(subscription: Subscription, settings: Settings): () => void;
  read(read: TagRead): void;
  /** Forgets the tags that it holds, and says nothing of them. */
  reset?(): void;
  /** Where the output knows which tags are present. */
  presence?: { size: number; snapshot(msg: Message, send: Send): void | Promise<void> };
}

const PRESENCE_TICK_MS = 50;
const BACKLOG_MS = 250;
/** How long a reader must have listened before the field can be called empty. */
const FIRST_LOOK_MS = 300;

function readOutput(context: Context): Output {
  const messages = new Messages(context);
  let { settings } = context;
  return {
    start(_, given) {
      settings = given;
      return () => undefined;
    },
    read: (read) => messages.sendRead(read, settings),
  };
}

function listOutput(context: Context, feed: Feed): Output {
  const messages = new Messages(context);
  const overflow = overflowWarning(context.node);
  const tally = new Tally();
  feed.willList();
  return {
    start(subscription, settings) {
      let running = true;
      let sentAt = subscription.listened;
      const started = sentAt;
      const send = () => {
        sentAt = subscription.listened;
        feed.listed();
        messages.sendList(tally.take(), settings);
      };
      // An empty list says that the field is empty, so it waits for proof that the link was alive.
      let proving = false;
      const proven = () => {
        if (running && proving && tally.size === 0) send();
        proving = false;
      };
      const timer = setInterval(() => {
        proving = tally.size === 0;
        if (proving) subscription.prove(proven);
        else send();
      }, settings.interval);
      return () => {
        running = false;
        clearInterval(timer);
        const owesOne = settings.rounds && sentAt === started && subscription.listened > started;
        if (tally.size > 0 || owesOne) send();
      };
    },
    read: (read) => void (tally.add(read) || overflow()),
    reset: () => void tally.take(),
  };
}

function presenceOutput(context: Context): Output {
  const messages = new Messages(context);
  const overflow = overflowWarning(context.node);
  let { settings } = context;
  const fresh = () => new Presence(settings, (event) => messages.sendRead(event, settings));
  let presence = fresh();
  let running: Subscription | undefined;
  /** Where the clock stood when it last forgot its tags. */
  let freshAt = 0;
  // The clock stands still while the node is stopped, so its tags are still there when it starts again.
  let source: Pick<Subscription, 'listened'> = { listened: 0 };
  let offset = 0;
  // After a stall, the first chunk proves all the time in between, and the reads of that time are still behind it.
  // So a tag is judged by where the clock stood a little earlier.
  const grace = Math.min(BACKLOG_MS, settings.lostAfter / 2);
  const marks: number[] = [];
  const expire = () => {
    const clock = offset + source.listened;
    if (clock !== marks.at(-1)) marks.push(clock);
    while (marks[0]! <= clock - grace) presence.expire(marks.shift()!);
  };
  return {
    start(subscription, given) {
      settings = given;
      offset += source.listened - subscription.listened;
      source = running = subscription;
      const timer = setInterval(() => {
        expire();
        if (presence.hasOverdue(offset + subscription.presumed)) subscription.prove(expire);
      }, PRESENCE_TICK_MS);
      return () => {
        clearInterval(timer);
        running = undefined;
        source = { listened: subscription.listened };
      };
    },
    read: (read) => void (presence.read(read, offset + source.listened) || overflow()),
    reset() {
      presence = fresh();
      freshAt = offset + source.listened;
    },
    presence: {
      get size() {
        return presence.size;
      },
      snapshot(msg, send) {
        const reply = () => {
          const present = presence.snapshot();
          context.data?.stamp(present);
          send(messages.answer(msg, present, settings));
        };
        const answer = () => messages.waiting?.then(reply) ?? reply();
        const hasListened = offset + source.listened > freshAt;
        if (presence.size > 0 || (hasListened && !running)) return answer();
        if (!running) throw notListened('Send it the action "start".');
        // An empty list says that the field is empty, so it waits for proof that the reader listens.
        const { reader } = context;
        const asked = running;
        const failure = () =>
          reader.error ?? (running === asked ? undefined : notListened('It was stopped meanwhile.'));
        return listenFor(context, asked, hasListened ? 0 : FIRST_LOOK_MS, failure).then(answer);
      },
    },
  };
}

export const OUTPUTS = { read: readOutput, list: listOutput, presence: presenceOutput };

// Mode "once": a round, or a scan of some length, for each message.
import { now } from '../../src/time';
import { Presence, type PresenceEvent } from '../../src/tracking/presence';
import { isAbsence, type TagRead } from '../../src/tracking/read';
import { Tally } from '../../src/tracking/tally';
import type { Handler, Message } from '../common/node';
import { forgetTid } from '../common/tag';
import { overflowWarning } from '../common/warnings';
import { Messages, notListened, planOf, type Context, type Settings } from './pipeline';
import { Scans } from './scan';
import type { SourceWatch } from './source';

const MAX_VIEWS = 32;

interface View {
  presence: Presence;
  clock: number;
  lastRound?: number;
  /** Whether a round has ended, so that it can say that the field is empty. */
  looked?: boolean;
}

function clockOf(view: View): number {
  view.clock += now() - (view.lastRound ?? now());
  view.lastRound = now();
  return view.clock;
}

export function startOnce(context: Context, source: SourceWatch): Handler {
  const { RED, reader, status, data } = context;
  const messages = new Messages(context);
  const scans = new Scans(context, source.feed);
  const overflow = overflowWarning(context.node);
  const events: PresenceEvent[] = [];
  // Messages may ask for other sources and filters, and a round says nothing of the tags that it did not look for.
  const views = new Map<string, View>();
  // The time between two rounds counts towards `lostAfter`, unless the link was lost in it.
  const interrupt = () => views.forEach((view) => (view.lastRound = undefined));
  reader.on('state', interrupt);
  context.onClose(() => reader.off('state', interrupt));
  planOf(context.settings);
  if (context.settings.output === 'list') source.feed.willList();

  function viewOf(settings: Settings): View {
    const key = JSON.stringify({ ...settings, duration: undefined });
    const view = views.get(key) ?? { presence: new Presence(settings, (event) => events.push(event)), clock: 0 };
    views.delete(key);
    views.set(key, view);
    const [leastRecent] = views.keys();
    if (views.size > MAX_VIEWS) views.delete(leastRecent!);
    return view;
  }

  function forRead(msg: Message, read: TagRead): Message {
    const copy = RED.util.cloneMessage({ ...msg, payload: undefined }) as Message;
    // Left as they came, these would make the next node act on another tag than the one in the payload.
    forgetTid(copy);
    if (isAbsence(read)) delete copy.epc;
    if ('epc' in copy) copy.epc = read.epc;
    if ('source' in copy) copy.source = read.source;
    return copy;
  }

  return async (msg, send) => {
    const plan = planOf(context.settingsFor(msg));
    const { settings } = plan;
    const { waiting } = messages;
    if (waiting) await waiting;
    if (settings.output === 'presence' && msg.action === 'reset') {
      data?.forget();
      return views.clear();
    }
    if (settings.output === 'presence' && msg.action === 'snapshot') {
      if (![...views.values()].some(({ looked }) => looked))
        throw notListened('Send it a message that starts a round.');
      const present = [...views.values()].flatMap(({ presence }) => presence.snapshot());
      data?.stamp(present);
      return send(messages.answer(msg, present, settings));
    }
    source.watch(settings);
    const tally = new Tally();
    const view = settings.output === 'presence' ? viewOf(settings) : undefined;
    const sendOne = (read: TagRead) => send(Object.assign(forRead(msg, read), messages.ofRead(read, settings)));
    const sendEach = (reads: TagRead[]) =>
      reads.forEach((read) => (data ? data.add(read, () => sendOne(read)) : sendOne(read)));
    // All reads of one round have one time, however long their sending takes.
    let roundAt: number | undefined;
    const clock = (of: View) => (settings.duration ? clockOf(of) : (roundAt ??= clockOf(of)));
    await scans.run(plan, (read) => {
      data?.seen(read, settings.duration);
      const fits = tally.add(read);
      if (!(view ? view.presence.read(read, clock(view)) : fits || settings.output === 'read')) overflow();
      sendEach(settings.output === 'read' ? [read] : events.splice(0));
    });
    source.feed.polled(settings.source);
    status.show(RED._('status.tags', { count: tally.size }));
    if (view) {
      view.looked = true;
      view.presence.expire(clock(view));
      sendEach(events.splice(0));
    }
    if (!data && settings.output !== 'list') return;
    const list = tally.take();
    if (data) await new Promise<void>((resolve) => data.whenTried(list, resolve));
    if (settings.output === 'list') send(messages.answer(msg, list, settings));
  };
}

// Mode "once": a round for each message.
import { Presence, type PresenceEvent } from '../../src/tracking/presence';
import type { TagRead } from '../../src/tracking/read';
import { Tally } from '../../src/tracking/tally';
import { now } from '../../src/time';
import type { Handler, Message } from '../common/node';
import { overflowWarning } from '../common/warnings';
import { Messages, planOf, type Context, type Settings } from './pipeline';

const MAX_VIEWS = 32;

export function startOnce(context: Context): Handler {
  const { RED, reader, status, signal } = context;
  const messages = new Messages(context);
  const overflow = overflowWarning(context.node);
  const events: PresenceEvent[] = [];
  // Messages may ask for other sources and filters, and a round says nothing of the tags that it did not look for.
  const views = new Map<string, { presence: Presence; clock: number; lastRound?: number }>();
  // The time between two rounds counts towards `lostAfter`, unless the link was lost in it.
  const interrupt = () => views.forEach((view) => (view.lastRound = undefined));
  reader.on('state', interrupt);
  context.onClose(() => reader.off('state', interrupt));
  planOf(context.settings);

  function eventsOf(reads: TagRead[], settings: Settings): PresenceEvent[] {
    const key = JSON.stringify(settings);
    const view = views.get(key) ?? { presence: new Presence(settings, (event) => events.push(event)), clock: 0 };
    views.delete(key);
    views.set(key, view);
    const [leastRecent] = views.keys();
    if (views.size > MAX_VIEWS) views.delete(leastRecent!);

    view.clock += now() - (view.lastRound ?? now());
    view.lastRound = now();
    for (const read of reads) if (!view.presence.read(read, view.clock)) overflow();
    view.presence.expire(view.clock);
    return events.splice(0);
  }

  function forRead(msg: Message, read: TagRead): Message {
    const copy = RED.util.cloneMessage({ ...msg, payload: undefined }) as Message;
    // Left as they came, these would make the next node act on another tag than the one in the payload.
    if ('epc' in copy) copy.epc = read.epc;
    if ('source' in copy) copy.source = read.source;
    return copy;
  }

  return async (msg, send) => {
    const { settings, options, passes } = planOf(context.settingsFor(msg));
    if (settings.output === 'presence' && msg.action === 'snapshot') {
      const present = [...views.values()].flatMap(({ presence }) => presence.snapshot());
      return send(Object.assign(msg, messages.ofList(present, settings)));
    }
    const reads = (await reader.inventory({ ...options, signal })).filter(passes);
    const tally = new Tally();
    for (const read of reads) tally.add(read);
    status.show(RED._('status.tags', { count: tally.size }));
    if (settings.output === 'list') return send(Object.assign(msg, messages.ofList(tally.take(), settings)));
    for (const read of settings.output === 'read' ? reads : eventsOf(reads, settings)) {
      send(Object.assign(forRead(msg, read), messages.ofRead(read, settings)));
    }
  };
}

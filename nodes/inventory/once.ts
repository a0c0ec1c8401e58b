// Mode "once": a round for each message.
import { Presence, type PresenceEvent } from '../../src/tags/presence';
import type { TagRead } from '../../src/tags/read';
import { Tally } from '../../src/tags/tally';
import { now } from '../../src/time';
import type { Handler, Message } from '../common/node';
import { overflowWarning } from '../common/overflow';
import { Messages, planOf, type Context } from './pipeline';

export function startOnce(context: Context): Handler {
  const { RED, reader, status, signal } = context;
  const messages = new Messages(context);
  const overflow = overflowWarning(context.node);
  const events: PresenceEvent[] = [];
  const presence = new Presence(context.settings, (event) => events.push(event));
  // The time between two rounds counts towards `lostAfter`, unless the link was lost in it.
  let clock = 0;
  let lastRound: number | undefined;
  const interrupt = () => (lastRound = undefined);
  reader.on('state', interrupt);
  context.onClose(() => reader.off('state', interrupt));
  planOf(context.settings);

  function eventsOf(reads: TagRead[]): PresenceEvent[] {
    clock += now() - (lastRound ?? now());
    lastRound = now();
    for (const read of reads) if (!presence.read(read, clock)) overflow();
    presence.expire(clock);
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
      return send(Object.assign(msg, messages.ofList(presence.snapshot(), settings)));
    }
    const reads = (await reader.inventory({ ...options, signal })).filter(passes);
    const tally = new Tally();
    for (const read of reads) tally.add(read);
    status.show(RED._('status.tags', { count: tally.size }));
    if (settings.output === 'list') return send(Object.assign(msg, messages.ofList(tally.take(), settings)));
    for (const read of settings.output === 'read' ? reads : eventsOf(reads)) {
      send(Object.assign(forRead(msg, read), messages.ofRead(read, settings)));
    }
  };
}

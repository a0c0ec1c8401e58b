import { alone, eventOf, inDocument } from '../../src/epcis/event';
import { isRecord } from '../../src/input';
import { pack, unpack } from '../../src/store/outbox/packing';
import { defineNode, type Message } from '../common/node';
import { Unsent } from '../common/unsent';
import { settings } from './settings';

const HEADERS = { 'Content-Type': 'application/json', 'GS1-EPCIS-Version': '2.0.0', 'GS1-CBV-Version': '2.0.0' };

/** The user's own headers stay, such as a token. Those of an earlier http request's response do not. */
function headersWith(given: unknown): Record<string, unknown> {
  if (!isRecord(given) || 'x-node-red-request-node' in given) return { ...HEADERS };
  const ours = Object.keys(HEADERS).map((name) => name.toLowerCase());
  return {
    ...Object.fromEntries(Object.entries(given).filter(([name]) => !ours.includes(name.toLowerCase()))),
    ...HEADERS,
  };
}

export = defineNode({ type: 'caen-epcis', settings, drains: true }, (context) => {
  const { RED, node, status, signal, settingsFor } = context;
  // A portal or a tracker says each thing once, so a result that a deploy catches here is left to the next node.
  const unsent = new Unsent(context, (packed) => node.receive(unpack(packed) as Message));
  unsent.inherit();
  context.onClose(() => unsent.bequeath());

  return (msg, send) => {
    if (signal.aborted) return unsent.send(pack(msg, 'msg'));
    const options = settingsFor(msg);
    const { event, reason, leftOut } = eventOf(msg.payload, options);
    delete msg.action;
    msg.epcis = { leftOut, ...(reason && { reason }) };
    if (!event) {
      status.show(RED._(`reason.${reason}`), 'grey');
      return send([null, msg]);
    }
    msg.payload = options.format === 'event' ? alone(event) : inDocument(event, Date.now());
    msg.headers = headersWith(msg.headers);
    const step = typeof event.bizStep === 'string' ? event.bizStep.slice(-40) : 'OBSERVE';
    status.show(leftOut > 0 ? `${step}, ${RED._('status.leftOut', { number: leftOut })}` : step);
    send([msg, null]);
  };
});

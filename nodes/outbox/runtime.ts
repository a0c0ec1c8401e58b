import { randomUUID } from 'node:crypto';
import type { NodeAPI } from 'node-red';
import { CaenError, invalid } from '../../src/errors';
import { check, isBlank, isRecord, matching } from '../../src/input';
import { Courier, NO_ANSWER } from '../../src/store/outbox/courier';
import { OUTBOX, type Letter } from '../../src/store/outbox/ledger';
import { pack, unpack } from '../../src/store/outbox/packing';
import { Queue } from '../../src/store/outbox/queue';
import { verdictOf } from '../../src/store/outbox/verdict';
import { defineNode, property, type Message } from '../common/node';
import { sharedPart, watchFlows } from '../common/store';
import { act } from './actions';
import { warnOfOrphans } from './orphans';
import { settings } from './settings';
import { statusOf } from './status';

const TYPE = 'caen-outbox';
/** These belong to one moment: a live request, a link call, or an earlier answer that would pass for the next. */
const LEFT_OFF = ['req', 'res', '_linkSource', '_msgid', 'statusCode', 'error', 'outbox', 'action'];
const keyInput = matching(/^.{1,200}$/, 'text or a number of at most 200 characters');

const register = defineNode({ type: TYPE, settings, drains: true }, (context) => {
  const { RED, node, status } = context;
  const { timeout, retryAfter, limit } = context.settings;
  const keyPath = context.settings.keyProperty?.replace(/^msg\./, '');
  const queue = new Queue(sharedPart(context, OUTBOX + node.id), node.name ?? '', limit);

  const messageOf = ({ key, time, message, refusal }: Letter, attempt: number): Message => ({
    ...(unpack(message) as Message),
    outbox: { node: node.id, key, time, attempt, ...(refusal && { refusal: { ...refusal } }) },
  });
  let logged: string | undefined;
  function changed(): void {
    const { reason, detail } = courier.failure ?? {};
    const advice = reason === NO_ANSWER ? 'Is the receiver up, and the end of the chain wired back here?' : detail;
    if (reason && reason !== logged)
      node.warn(`A delivery failed, and will be tried again: ${reason}. ${advice ?? ''}`);
    logged = reason;
    status.show(...statusOf(outbox));
  }
  const courier = new Courier(queue, {
    timeout,
    retryAfter,
    changed,
    send: (letter, attempt) => node.send(messageOf(letter, attempt)),
    refused(letter, attempt) {
      node.warn(
        `Message ${letter.key} was refused, and is kept: ${letter.refusal!.reason}. ${letter.refusal!.detail ?? ''}`,
      );
      node.send([null, messageOf(letter, attempt)]);
    },
  });
  const outbox = { RED, queue, courier };
  // The age in the status goes on while nothing else happens.
  const ticker = setInterval(() => courier.current && changed(), 1000);
  context.onClose(() => {
    clearInterval(ticker);
    courier.close();
  });
  courier.wake();

  async function add(msg: Message): Promise<void> {
    const key = keyPath ? check(`msg.${keyPath}`, keyInput, property(RED, msg, keyPath)) : randomUUID();
    const message = pack(Object.fromEntries(Object.entries(msg).filter(([name]) => !LEFT_OFF.includes(name))), 'msg');
    if ((await queue.add({ key, time: Date.now(), message }, keyPath !== undefined)) === 'full') {
      throw new CaenError(
        'QUEUE_FULL',
        `The outbox holds ${limit} messages, its limit, so this one was not stored. Mend the delivery, drop the refused ones, or raise the limit.`,
      );
    }
    courier.wake();
    changed();
  }

  /** A Catch node that is wired to an outbox may bring any error of the flow, and none of those is a new message. */
  function caught(error: unknown, hasTicket: boolean): void {
    const source = isRecord(error) && isRecord(error.source) ? error.source : {};
    if (hasTicket || source.id === node.id) return;
    const text =
      'The message has msg.error and no ticket, so it was not stored. Limit the Catch node to the nodes that deliver, or move msg.error to another property.';
    // Two outboxes on one Catch node would hand each other their errors for ever.
    if (source.type === TYPE) node.warn(text);
    else throw invalid(text);
  }

  return async (msg, send) => {
    const ticket = isRecord(msg.outbox) ? msg.outbox : undefined;
    // The nodes that deliver may have set an action of their own.
    if (ticket?.node === node.id && !ticket.refusal) return courier.answer(ticket.key, ticket.attempt, verdictOf(msg));
    if (msg.error) return caught(msg.error, ticket !== undefined);
    if (!isBlank(msg.action)) {
      // A message from the second output names itself.
      const payload = await act(outbox, { ...(isBlank(msg.which) && { key: ticket?.key }), ...msg });
      changed();
      delete msg.action;
      return send([null, null, Object.assign(msg, { payload })]);
    }
    if (ticket?.node === node.id) return;
    if (!isBlank(msg.outbox)) {
      throw invalid(
        'msg.outbox is not a ticket of this outbox. Wire the answer to its own outbox, or delete msg.outbox.',
      );
    }
    return add(msg);
  };
});

export = (RED: NodeAPI): void => {
  register(RED);
  // Node-RED loads this file even when the last node that used the store has been deleted.
  watchFlows(RED, warnOfOrphans);
};

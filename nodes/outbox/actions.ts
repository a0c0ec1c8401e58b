// What a user can ask of an outbox. Each action gives the payload for the third output.
import type { NodeAPI } from 'node-red';
import { invalid } from '../../src/errors';
import { check, checkOptional, choice, integer, isBlank, text } from '../../src/input';
import type { Courier } from '../../src/store/outbox/courier';
import type { Letter } from '../../src/store/outbox/ledger';
import { unpack } from '../../src/store/outbox/packing';
import type { Queue } from '../../src/store/outbox/queue';
import type { Message } from '../common/node';
import { orphans } from './orphans';

export interface Outbox {
  RED: NodeAPI;
  queue: Queue;
  courier: Courier;
}

const LISTED = 100;
const shown = (letter: Letter) => ({ ...letter, message: unpack(letter.message) });

const ACTIONS = {
  async list({ RED, queue, courier }: Outbox, msg: Message) {
    const count = checkOptional('count', integer(1, 10_000), msg.count) ?? LISTED;
    const messages = (await queue.oldest('waiting', count)).map(shown);
    const refusals = (await queue.oldest('refused', count)).map(shown);
    const { waiting, refused } = queue.totals;
    const lastFailure = courier.lastFailure ? { ...courier.lastFailure } : null;
    return { waiting, refused, lastFailure, messages, refusals, orphans: await orphans(RED) };
  },

  async retry({ queue, courier }: Outbox, msg: Message) {
    const key = checkOptional('key', text, msg.key);
    const retried = await queue.retry(key);
    const isOldest = key === undefined || key === courier.current?.key;
    if (retried === 0 && !isOldest) throw invalid(`key ${key} is not that of a refused message, or of the oldest.`);
    if (isOldest) courier.hurry();
    else courier.wake();
    return { retried };
  },

  async drop({ queue, courier }: Outbox, msg: Message) {
    let key = checkOptional('key', text, msg.key);
    const which = checkOptional('which', choice(['oldest', 'waiting', 'refused', 'all']), msg.which);
    if (isBlank(key) === isBlank(which)) {
      throw invalid('drop needs either msg.key, or msg.which set to oldest, waiting, refused or all.');
    }
    if (which === 'oldest') key = (await queue.oldest('waiting', 1))[0]?.key ?? '';
    let dropped = 0;
    if (which !== 'waiting' && which !== 'oldest') dropped += await queue.drop('refused', key);
    if (which !== 'refused' && !(key && dropped)) dropped += await queue.drop('waiting', key);
    if (!which && dropped === 0) throw invalid(`key ${key} is not that of a message in this outbox.`);
    await courier.recheck();
    return { dropped };
  },

  async adopt({ RED, queue, courier }: Outbox, msg: Message) {
    const from = checkOptional('from', text, msg.from);
    const ids = (await orphans(RED)).map(({ id }) => id);
    if (from === undefined || !ids.includes(from)) {
      throw invalid(`from must be the ID of a deleted outbox that has messages: ${ids.join(', ') || 'there is none'}.`);
    }
    const adopted = await queue.adopt(from);
    courier.wake();
    return { adopted };
  },
};

const actionName = choice(Object.keys(ACTIONS) as (keyof typeof ACTIONS)[]);

export const act = (outbox: Outbox, msg: Message): Promise<object> =>
  ACTIONS[check('action', actionName, msg.action)](outbox, msg);

// What a user can ask of the node beside a label. Each action gives the payload for the second output.
import { rowOf, type Entry } from '../../src/commission/entry';
import type { Journal } from '../../src/commission/journal';
import type { Order } from '../../src/commission/order';
import { invalid } from '../../src/errors';
import { decodeEpc } from '../../src/identity/decode';
import { check, checkOptional, choice, integer } from '../../src/input';
import type { Message } from '../common/node';
import { gtinInput } from './settings';
import type { Waiting } from './waiting';

export interface Station {
  journal: Journal;
  waiting: Waiting;
  orderIn(msg: Message): Order;
}

const instant = { ...integer(0, Number.MAX_SAFE_INTEGER), needs: 'a time in ms since 1970' };

const ACTIONS = {
  async journal({ journal }: Station, msg: Message) {
    const gtin = checkOptional('gtin', gtinInput, msg.gtin);
    const since = checkOptional('since', instant, msg.since) ?? 0;
    const count = checkOptional('count', integer(1, 100_000_000), msg.count);
    const wanted = ({ time, epc }: Entry) => time >= since && (!gtin || decodeEpc(epc)?.gtin === gtin);
    return (await journal.entries(wanted, count)).map(rowOf);
  },

  async release(station: Station, msg: Message) {
    const order = station.orderIn(msg);
    if (!('epc' in order))
      throw invalid('serial is missing. To release a label, send its serial or its whole identity.');
    return [rowOf(await station.journal.release(order.epc))];
  },

  cancel: async ({ waiting }: Station) => ({ cancelled: await waiting.cancel() }),
};

const actionName = choice(Object.keys(ACTIONS) as (keyof typeof ACTIONS)[]);

export const act = (station: Station, msg: Message): Promise<object> =>
  ACTIONS[check('action', actionName, msg.action)](station, msg);

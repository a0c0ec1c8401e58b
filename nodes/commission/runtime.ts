import type { NodeAPI } from 'node-red';
import { planCommission, type Inspect } from '../../src/commission/commission';
import { resultOf, type Entry } from '../../src/commission/entry';
import { Journal } from '../../src/commission/journal';
import { PART } from '../../src/commission/ledger';
import { orderOf } from '../../src/commission/order';
import { CaenError, invalid } from '../../src/errors';
import { check, isBlank, isRecord, tagId } from '../../src/input';
import { sourceName } from '../../src/protocol/names';
import { defineReaderNode, type Message } from '../common/node';
import type { Known, Values } from '../common/settings';
import { sharedPart } from '../common/store';
import { isDeparture, nameTag, shortEpc } from '../common/tag';
import { openLockWarning } from '../common/open-lock';
import { act } from './actions';
import { addRoutes } from './routes';
import { settings } from './settings';
import { Waiting } from './waiting';

const definition = {
  type: 'caen-commission',
  settings,
  credentials: ['password'],
  ignores: isDeparture,
  changes: true,
};

/** The payload, where it is a read or an event about a tag. */
const readIn = ({ payload }: Message) =>
  isRecord(payload) && 'epc' in payload && ('reader' in payload || 'event' in payload) ? payload : undefined;

function orderIn(msg: Message, values: Values<typeof settings>) {
  const { gtin, scheme, filter, companyPrefixLength, companyPrefixes, hostname } = values;
  // A read, or the result of an earlier label, tells what some tag is, and not what this one is to be.
  const isAboutTag = readIn(msg) ?? (isRecord(msg.payload) && 'oldEpc' in msg.payload);
  const options = { scheme, filter, companyPrefixLength, companyPrefixes, hostname };
  return orderOf(isAboutTag ? { ...msg, payload: undefined } : msg, gtin, options);
}

/** A read may have waited in a queue, and must not set off the writing of whichever tag has come since. */
const sameAs =
  (read: Known): Inspect =>
  ({ epc, tid }) => {
    const [ofRead, own] = [tagId.parse(read.tid) ?? '', tid ?? ''];
    if (tagId.parse(read.epc) === (epc || undefined) && (own.startsWith(ofRead) || ofRead.startsWith(own))) return;
    throw new CaenError(
      'TAG_NOT_PRESENT',
      `The tag in the field, ${epc}, is not that of the read, so nothing was done.`,
    );
  };

const register = defineReaderNode(definition, (context) => {
  const { RED, node, reader, status, signal } = context;
  const { firstSerial, lastSerial = Infinity } = context.settings;
  if (lastSerial < firstSerial)
    throw invalid(`lastSerial is ${lastSerial}, which is below firstSerial, ${firstSerial}.`);
  const journal = new Journal(sharedPart<Entry>(context, PART));
  const waiting = new Waiting(signal, (count, code) =>
    code
      ? status.show(RED._('status.otherTag', { count, code }), 'yellow')
      : status.show(RED._('status.waiting', { count }), 'blue'),
  );
  const station = { journal, waiting, orderIn: (msg: Message) => orderIn(msg, context.settingsFor(msg)) };
  const warnIfOpen = openLockWarning(node, reader.name, 'Type an access password in this node.');
  let made: string | undefined;

  return async (msg, send, password) => {
    if (!isBlank(msg.action)) {
      const payload = await act(station, msg);
      if ('cancelled' in payload) status.show();
      delete msg.action;
      return send([null, Object.assign(msg, { payload })]);
    }
    const read = readIn(msg);
    // The inventory that sets this node off also sees the label that it has just made.
    if (read && made !== undefined && tagId.parse(read.epc) === made) return;

    const values = context.settingsFor(msg);
    const order = orderIn(msg, values);
    const source = check('source', sourceName, values.source ?? read?.source ?? 'Source_0');
    const work = planCommission(journal, { ...values, order, source, password, reader: reader.name, signal });
    const first = () => journal.assertNotMade(order, values);
    // The only tag is whichever lies there when the job runs, so the job must not run late.
    const attempt = (inspect?: Inspect, withdraw = signal) =>
      reader.exclusive((line) => work(line, inspect), { signal: withdraw, maxWait: reader.timeout });
    const entry = await (values.wait && !read
      ? waiting.add(first, attempt)
      : first().then(() => attempt(read && sameAs(read))));
    if (!entry) return;

    made = entry.epc;
    warnIfOpen(password, values.locks);
    const result = resultOf(entry);
    const { serial, elementString = made } = result.gs1;
    status.show(RED._('status.made', { label: serial ?? shortEpc(elementString) }));
    msg.payload = result;
    nameTag(msg, { epc: entry.epc, tid: entry.tid ?? undefined }, { source });
    send([msg, null]);
  };
});

export = (RED: NodeAPI): void => {
  register(RED);
  addRoutes(RED);
};

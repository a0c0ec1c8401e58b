// The tag that a message asks a node to act on.
import { invalid } from '../../src/errors';
import { isBlank, isRecord, tagId, type HexInput } from '../../src/input';
import type { Identified, TagOptions } from '../../src/reader/access/choice';
import { isAbsence, type TagRead } from '../../src/tracking/read';
import type { Message } from './node';
import type { Known, Values } from './settings';
import type { tagSettings } from './tag-settings';

/**
 * What a tag node has put on a message, kept in `msg._tag`. It tells those properties from ones that the flow has set,
 * and shows whether the payload has become another tag since.
 */
interface Left {
  epc: string;
  tid?: string | null;
  source?: string;
  /** The read that was the payload then. */
  read?: string;
}

const readIn = ({ payload }: Message) => (isRecord(payload) && !isBlank(payload.epc) ? payload : undefined);
const keyOf = (read?: Known) => read && [read.epc, read.tid].map((part) => tagId.parse(part)).join();
const leftOn = ({ _tag }: Message) => (isRecord(_tag) ? (_tag as unknown as Left) : undefined);

/** Flows use `msg.tid` for other things too, such as a transaction. The TID of a chip begins with E0 to E3. */
const isTid = (value: unknown) =>
  value === null ||
  value instanceof Uint8Array ||
  (typeof value === 'string' && /^\s*(0x)?E[0-3](?![\da-f]{6}-)/i.test(value));

/** The tag has gone, so whichever tag answers in its place must not be touched. */
export const isDeparture = ({ payload }: Message) => isRecord(payload) && isAbsence(payload as unknown as TagRead);

/** A `msg.tid` that is no TID is the flow's own, and stays. */
export function forgetTid(msg: Message): void {
  if (isTid(msg.tid) || msg.tid === leftOn(msg)?.tid) delete msg.tid;
}

/** For a node that sends other tags than the one that its message named. */
export function forgetTag(msg: Message): void {
  if (msg.source === leftOn(msg)?.source) delete msg.source;
  forgetTid(msg);
  delete msg.epc;
  delete msg._tag;
}

/** Takes away what an earlier tag node has left, where the message has since come to be about another tag. */
export function dropStaleTag(msg: Message): void {
  const [left, read] = [leftOn(msg), readIn(msg)];
  if (!left) return;
  const [epc, epcOfRead] = [tagId.parse(msg.epc), tagId.parse(read?.epc)];
  const isNew = read !== undefined && keyOf(read) !== left.read;
  const isNewRead = isNew && ('reader' in read || 'source' in read);
  if (epc !== left.epc) {
    if (msg.tid === left.tid) delete msg.tid;
    if (isNewRead && (epc ?? epcOfRead) === epcOfRead && msg.source === left.source) delete msg.source;
    delete msg._tag;
  } else if (isNewRead) {
    // A later read of the same EPC that has no TID says nothing against the one that is known.
    if (epcOfRead !== epc || !isBlank(read.tid)) forgetTag(msg);
    else if (msg.source === left.source) delete msg.source;
  } else if (isNew && msg.parts && epcOfRead !== epc) {
    throw invalid(
      'msg.epc still names the tag of an earlier node, and msg.payload.epc names another one from a list. ' +
        'Set msg.epc to the tag that you mean, or delete it, with a change node.',
    );
  }
}

/** The EPC in a message, and the TID that goes with it. */
export function tagIn(msg: Message): Pick<TagOptions, 'epc' | 'tid'> {
  const [left, read] = [leftOn(msg), readIn(msg)];
  const own = !isBlank(msg.epc);
  const epc = own ? msg.epc : read?.epc;
  const ofRead = read && tagId.parse(read.epc) === tagId.parse(epc) ? read.tid : undefined;
  const beside = isTid(msg.tid) ? msg.tid : left?.tid;
  const tids = own ? [beside, ofRead] : [ofRead, beside];
  const tid = tids.find((each) => !isBlank(each)) ?? (tids.includes(null) ? null : undefined);
  return { epc, tid } as Pick<TagOptions, 'epc' | 'tid'>;
}

export function tagOf(
  settings: Values<typeof tagSettings>,
  msg: Message,
  password: unknown,
  signal: AbortSignal,
): TagOptions {
  const { select, mask, maskBank, maskAddress, maskBits } = settings;
  const source = settings.source ?? (readIn(msg)?.source as string | undefined);
  const common = { source, password: password as HexInput | undefined, signal, withTid: true };
  if (select === 'only') return { ...common, only: true };
  if (select === 'mask') return { ...common, mask, maskBank, maskAddress, maskBits };
  const tag = tagIn(msg);
  if (tag.epc === undefined) {
    throw invalid('epc is missing. Wire an inventory node with one message per read in front, or set msg.epc.');
  }
  return { ...common, ...tag };
}

/** The payload may not be the read any more, so the next node finds the tag and its source beside it. */
export function nameTag(msg: Message, { epc, tid }: Identified, options: TagOptions): void {
  // A TID of null makes the next node refuse twins, as this one would have.
  const wasAlone = options.epc === undefined || options.tid === null;
  const left: Left = {
    epc,
    tid: tid ?? (wasAlone ? null : undefined),
    source: options.source,
    read: keyOf(readIn(msg)),
  };
  const isFree = msg.tid === undefined || isTid(msg.tid) || msg.tid === leftOn(msg)?.tid;
  if (left.tid !== undefined && isFree) msg.tid = left.tid;
  if (left.source !== undefined) msg.source = left.source;
  Object.assign(msg, { epc, _tag: left });
}

/** As much of an EPC as fits under a node. Its end has the serial number. */
export const shortEpc = (epc: string) => (epc.length > 8 ? `…${epc.slice(-8)}` : epc);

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
  value instanceof Uint8Array ||
  (typeof value === 'string' && /^\s*(0x)?E[0-3](?![\da-f]{6}-)|^[\da-f]{8,}$/i.test(value));

/** The tag has gone, so whichever tag answers in its place must not be touched. */
export const isDeparture = ({ payload }: Message) => isRecord(payload) && isAbsence(payload as unknown as TagRead);

/** For a node that sends other tags than the one that its message named. */
export function forgetTag(msg: Message): void {
  if (msg.source === leftOn(msg)?.source) delete msg.source;
  if (msg.tid === null || isTid(msg.tid)) delete msg.tid;
  delete msg.epc;
  delete msg._tag;
}

/** Takes away what an earlier tag node has left, where the message has since come to be about another tag. */
export function dropStaleTag(msg: Message): void {
  const [left, read] = [leftOn(msg), readIn(msg)];
  if (!left) return;
  const isNewRead = read && keyOf(read) !== left.read;
  if (tagId.parse(msg.epc) !== left.epc) {
    if (msg.tid === left.tid) delete msg.tid;
  } else if (isNewRead && ('reader' in read || 'source' in read)) {
    const { tid } = msg;
    forgetTag(msg);
    // A later read of the same EPC that has no TID of its own says nothing against the one that is known.
    if (tagId.parse(read.epc) === left.epc && read.tid === undefined && tid !== undefined) {
      Object.assign(msg, { epc: left.epc, tid });
    }
  } else if (isNewRead && msg.parts && tagId.parse(read.epc) !== left.epc) {
    throw invalid(
      'msg.epc still names the tag of an earlier node, and msg.payload.epc names another one from a list. ' +
        'Set msg.epc to the tag that you mean, or delete it, with a change node.',
    );
  }
}

/** The EPC in a message, and the TID that goes with it. */
export function tagIn(msg: Message): Pick<TagOptions, 'epc' | 'tid'> {
  const read = readIn(msg);
  const own = !isBlank(msg.epc);
  const epc = (own ? msg.epc : read?.epc) as HexInput | undefined;
  const ofRead = read && tagId.parse(read.epc) === tagId.parse(epc) ? read.tid : undefined;
  const beside = msg.tid === null || isTid(msg.tid) ? msg.tid : undefined;
  const [first, second] = own ? [beside, ofRead] : [ofRead, beside];
  return { epc, tid: (first ?? second ?? (first === null ? null : second)) as TagOptions['tid'] };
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
  if (left.tid !== undefined) msg.tid = left.tid;
  if (left.source !== undefined) msg.source = left.source;
  Object.assign(msg, { epc, _tag: left });
}

/** As much of an EPC as fits under a node. Its end has the serial number. */
export const shortEpc = (epc: string) => (epc.length > 8 ? `…${epc.slice(-8)}` : epc);

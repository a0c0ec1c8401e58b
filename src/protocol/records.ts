// Tag records of an inventory: a run of AVPs in a fixed order, with no end mark.
import { Attribute as A, Flag } from './attributes';
import { AVP_HEADER_SIZE, hexAvp, hexOf, numberAvp, stringAvp, stringOf, type Avp } from './frames';

/** What a reader says of one tag, under the names of CAEN's SDK. A compact record has no source or read point. */
export interface TagRecord {
  id: string;
  source?: string;
  readPoint?: string;
  timeMs?: number;
  type?: number;
  rssiRaw?: number;
  /** Null where the reader tried and got none. */
  tid?: string | null;
  xpc?: string;
  pc?: string;
  phaseBegin?: number;
  phaseEnd?: number;
  frequencyKHz?: number;
  event?: number;
}

export const KEEP_ALIVE_TYPE = 2;
export const GEN2_TYPE = 3;
const DEGREES_PER_STEP = 0.087;
/** No attribute of a stream is this long, while a header that is read one byte late always is. */
export const MAX_BARE_AVP_SIZE = 1024;
const MAX_RECORD_SIZE = 4096;

/** The parts of a record in order: type, least and most bytes, and the flag that asks for it. */
const PARTS = [
  [A.SourceName, 1, 30, 0],
  [A.ReadPointName, 1, 30, 0],
  [A.TimeStamp, 8, 8, 0],
  [A.TagType, 2, 2, 0],
  [A.TagIDLen, 2, 2, 0],
  [A.TagID, 0, 64, 0],
  [A.RSSI, 2, 2, Flag.rssi],
  [A.Length, 2, 2, Flag.tid],
  [A.TagValue, 0, 128, Flag.tid],
  [A.XPC, 2, 4, Flag.xpc],
  [A.PC, 2, 4, Flag.pc],
  [A.Phase, 4, 4, Flag.phase],
  [A.Frequency, 4, 4, Flag.frequency],
] as const;

const RANK = new Int8Array(256).fill(-1);
PARTS.forEach(([type], rank) => (RANK[type] = rank));
const MIN = Uint8Array.from(PARTS, (part) => part[1]);
const MAX = Uint8Array.from(PARTS, (part) => part[2]);
const ID = RANK[A.TagID]!;
const TID_LENGTH = RANK[A.Length]!;
const TID = RANK[A.TagValue]!;
const rankOf = (type: number) => RANK[type] ?? -1;

/** Whether the type is one of those that a record has up to its ID. */
export const isRecordHead = (type: number) => rankOf(type) >= 0 && rankOf(type) <= ID;

export const viewOf = (bytes: Buffer) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const timeOf = (view: DataView, at: number) =>
  view.getUint32(at) * 1000 + Math.floor(view.getUint32(at + 4) / 1000);

export function timeAvp(timeMs = 0): Avp {
  const value = Buffer.allocUnsafe(8);
  value.writeUInt32BE(Math.floor(timeMs / 1000), 0);
  value.writeUInt32BE(Math.floor(timeMs % 1000) * 1000, 4);
  return { type: A.TimeStamp, value };
}

const degrees = (raw: number) => Math.round((raw >> 4) * DEGREES_PER_STEP * 1000) / 1000;
const phaseSteps = (angle = 0) => (Math.round(angle / DEGREES_PER_STEP) & 0xfff) << 4;

/** The few source and antenna names, so that a read does not pay for making them again. */
const knownNames: { length: number; head: number; tail: number; name: string }[] = [];

function nameAt(bytes: Buffer, view: DataView, start: number, end: number): string {
  // Two words cover a name of 4 to 8 characters, such as `Ant0` or `Source_0`.
  const length = end - start;
  if (length < 5 || length > 9 || bytes[end - 1] !== 0) return stringOf(bytes.subarray(start, end));
  const head = view.getInt32(start);
  const tail = view.getInt32(end - 5);
  for (const known of knownNames)
    if (known.tail === tail && known.head === head && known.length === length) return known.name;
  const name = stringOf(bytes.subarray(start, end));
  if (knownNames.length >= 16) knownNames.length = 0;
  knownNames.push({ length, head, tail, name });
  return name;
}

/**
 * - `complete`: the last part that was asked for is there.
 * - `ended`: it has its ID, lacks a later part, and something else has begun.
 * - `open`: it has its ID, lacks a later part, and the bytes end between two AVPs.
 * - `partial`: it needs more bytes.
 */
export type Outcome = 'complete' | 'ended' | 'open' | 'partial' | 'broken';

/** Reads one record at a time. It holds the last outcome in its own fields, to spare an allocation for each read. */
export class RecordParser {
  record: TagRecord = { id: '' };
  /** Where the record ends. */
  end = 0;
  /** Where the value of its last AVP begins. */
  lastValue = 0;
  /** That value is an EPC or a TID, and no later header shows that it had its full length. */
  endsInIdentity = false;
  private bytes?: Buffer;
  private view?: DataView;
  private readonly lastRank: number;
  readonly compact: boolean;

  constructor(flags: number) {
    this.lastRank = Math.max(
      ID,
      PARTS.findLastIndex((part) => part[3] & flags),
    );
    this.compact = (flags & Flag.compact) !== 0;
  }

  parse(bytes: Buffer, start: number): Outcome {
    if (bytes !== this.bytes) [this.bytes, this.view] = [bytes, viewOf(bytes)];
    const view = this.view!;
    const end = bytes.length;
    const record: TagRecord = (this.record = {
      id: '',
      source: undefined,
      readPoint: undefined,
      timeMs: undefined,
      type: undefined,
      rssiRaw: undefined,
    });
    let reached = -1;
    let announced = -1;
    for (let at = start; ;) {
      const whole = reached >= ID && reached !== TID_LENGTH;
      this.end = at;
      if (at + AVP_HEADER_SIZE > end) return whole && at === end ? 'open' : 'partial';
      const size = view.getUint16(at + 2);
      const type = view.getUint16(at + 4);
      const rank = rankOf(type);
      const mark = view.getUint16(at);
      if (mark !== 0) return whole && mark === 1 && type === 0 ? 'ended' : 'broken';
      if (type === 0 || size < AVP_HEADER_SIZE || size > MAX_BARE_AVP_SIZE) return 'broken';
      if (at - start > MAX_RECORD_SIZE) return 'broken';
      const value = at + AVP_HEADER_SIZE;
      const length = size - AVP_HEADER_SIZE;
      if (type === A.ResultCode || (rank >= 0 && rank <= reached)) {
        return whole && (type === A.ResultCode || rank === 0 || (rank === ID && this.compact)) ? 'ended' : 'broken';
      }
      if (rank >= 0) {
        if (length < MIN[rank]! || length > MAX[rank]!) return 'broken';
        const mayLeap = whole ? rank !== TID || length === 0 : reached < 0 && rank === ID && this.compact;
        if (rank !== reached + 1 && !mayLeap) return 'broken';
        if ((rank === ID || rank === TID) && announced >= 0 && announced !== length) return 'broken';
      }
      at += size;
      if (at > end) return 'partial';
      if (rank < 0) continue;
      reached = rank;
      announced = -1;
      switch (type) {
        case A.SourceName:
          record.source = nameAt(bytes, view, value, at);
          break;
        case A.ReadPointName:
          record.readPoint = nameAt(bytes, view, value, at);
          break;
        case A.TimeStamp:
          record.timeMs = timeOf(view, value);
          break;
        case A.TagType:
          record.type = view.getUint16(value);
          break;
        case A.TagIDLen:
          announced = view.getUint16(value);
          break;
        case A.TagID:
          record.id = hexOf(bytes, value, at);
          break;
        case A.RSSI:
          record.rssiRaw = view.getInt16(value);
          break;
        case A.Length:
          announced = view.getUint16(value);
          record.tid = null;
          if (announced === 0) reached = TID;
          break;
        case A.TagValue:
          record.tid = hexOf(bytes, value, at) || null;
          break;
        case A.XPC:
          record.xpc = hexOf(bytes, value, at);
          break;
        case A.PC:
          record.pc = hexOf(bytes, value, at);
          break;
        case A.Phase:
          record.phaseEnd = degrees(view.getUint16(value));
          record.phaseBegin = degrees(view.getUint16(value + 2));
          break;
        case A.Frequency:
          record.frequencyKHz = bytes.readUInt32BE(value);
      }
      this.lastValue = value;
      this.endsInIdentity = type === A.TagID || type === A.TagValue;
      if (reached >= this.lastRank || (reached === ID && record.type === KEEP_ALIVE_TYPE)) {
        this.end = at;
        return 'complete';
      }
    }
  }
}

/** The AVPs of a record, with those of its optional parts that the flags ask for. */
export function recordAvps(record: TagRecord, flags: number): Avp[] {
  const avps =
    flags & Flag.compact
      ? []
      : [
          stringAvp(A.SourceName, record.source ?? ''),
          stringAvp(A.ReadPointName, record.readPoint ?? ''),
          timeAvp(record.timeMs),
          numberAvp(A.TagType, 2, record.type ?? GEN2_TYPE),
          numberAvp(A.TagIDLen, 2, record.id.length / 2),
        ];
  avps.push(hexAvp(A.TagID, record.id));
  if (flags & Flag.rssi && record.rssiRaw !== undefined) avps.push(numberAvp(A.RSSI, 2, record.rssiRaw & 0xffff));
  if (flags & Flag.tid && record.tid !== undefined) {
    avps.push(numberAvp(A.Length, 2, (record.tid?.length ?? 0) / 2));
    if (record.tid) avps.push(hexAvp(A.TagValue, record.tid));
  }
  if (flags & Flag.xpc && record.xpc) avps.push(hexAvp(A.XPC, record.xpc));
  if (flags & Flag.pc && record.pc) avps.push(hexAvp(A.PC, record.pc));
  if (flags & Flag.phase && record.phaseEnd !== undefined) {
    avps.push(numberAvp(A.Phase, 4, phaseSteps(record.phaseEnd) * 0x10000 + phaseSteps(record.phaseBegin)));
  }
  if (flags & Flag.frequency && record.frequencyKHz) avps.push(numberAvp(A.Frequency, 4, record.frequencyKHz));
  return avps;
}

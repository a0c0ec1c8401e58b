// Reads that come in a message. They may have come a long way, through MQTT or a file, so nothing is taken on trust.
import { invalid } from '../../src/errors';
import { check, decimal, hexDigits, integer, isRecord, tagId } from '../../src/input';
import type { TagRead } from '../../src/tracking/read';

const PLAIN_EPC = /^(?:[0-9A-F]{2}){1,64}$/;
const antennaNumber = integer(0, 0xffff);
const rssiValue = decimal(-199, 199);

/** Whether a payload is a read, or a list that may be one of reads. */
export const holdsReads = (payload: unknown) => Array.isArray(payload) || (isRecord(payload) && 'epc' in payload);

const SUMMARY = ['count', 'firstSeen', 'lastSeen'];
const isSummary = (read: Record<string, unknown>) =>
  SUMMARY.every((name) => Number.isFinite(read[name]) && Number(read[name]) >= 0);

function dropOrWord(read: TagRead, name: 'reader' | 'source'): void {
  if (typeof read[name] === 'number') read[name] = String(read[name]);
  else if (name in read) Reflect.deleteProperty(read, name);
}

/** Gives a copy. `needs` completes "payload must be". */
export function readOf(value: unknown, needs: string): TagRead {
  if (!isRecord(value)) throw invalid(`payload must be ${needs}.`);
  const { epc, time, rssi, antenna, tid } = value;
  const read = { ...value } as unknown as TagRead;
  if (typeof epc !== 'string' || !PLAIN_EPC.test(epc)) read.epc = check('payload.epc', tagId, epc);
  if (!Number.isFinite(time)) read.time = Date.now();
  // A CSV file gives numbers as text.
  if (rssi !== undefined && (read.rssi = rssiValue.parse(rssi)) === undefined) delete read.rssi;
  if (antenna !== undefined && (read.antenna = antennaNumber.parse(antenna)) === undefined) delete read.antenna;
  if (tid && (typeof tid !== 'string' || !PLAIN_EPC.test(tid))) read.tid = hexDigits.parse(tid) ?? null;
  if (typeof read.reader !== 'string') dropOrWord(read, 'reader');
  if (typeof read.source !== 'string') dropOrWord(read, 'source');
  if ((value.count ?? value.lastSeen) !== undefined && !isSummary(value))
    for (const name of SUMMARY) Reflect.deleteProperty(read, name);
  if (read.item !== undefined && !isRecord(read.item)) delete read.item;
  return read;
}

/** A tracker's snapshot also lists the things that are not there. */
const isThere = (value: unknown) => !isRecord(value) || value.present !== false;

/** All are checked before any is used. */
export function readsOf(payload: unknown, needs: string): TagRead[] {
  if (Array.isArray(payload)) return payload.filter(isThere).map((each) => readOf(each, needs));
  return isThere(payload) ? [readOf(payload, needs)] : [];
}

/** An event that tells of a change, and so says nothing of a tag that simply stays. */
export const isChange = ({ event }: TagRead) => event !== undefined && event !== 'unknown';

// One line of a recording, checked.
import { invalid } from '../../errors';
import { boolean, check, checkOptional, hex, integer, isBlank, isRecord, tagId, type Input } from '../../input';
import type { TagRecord } from '../../protocol/records';
import type { Habits } from '../models';
import { moment } from './moment';

export interface RecordedRead {
  time: number;
  epc: string;
  antenna: number;
  rssi?: number;
  /** The further parts that the recording has. */
  parts: Pick<TagRecord, 'tid' | 'pc' | 'xpc' | 'phaseBegin' | 'phaseEnd' | 'frequencyKHz'>;
}

export interface InputChange {
  time: number;
  pin: number;
  level: boolean;
}

export type Entry = RecordedRead | InputChange;

/** What a file holds at a line, before it is checked. */
export interface Line {
  line: number;
  value: unknown;
}

export type Limits = Pick<Habits, 'antennas' | 'pins'>;

export const badLine = (line: number, cause: string) => invalid(`Line ${line}: ${cause}`);

export const LINE_FORMS =
  'A line must be a read, { time, epc, antenna, rssi }, or an input change, { time, pin, level }.';

const dBm: Input<number> = {
  kind: 'decimal',
  needs: 'in dBm, from -150 to 0',
  parse(value) {
    const text = typeof value === 'string' ? value.replace(/[−–]/, '-').replace(',', '.') : undefined;
    const number = text === undefined ? value : Number(text.replace(/dBm\s*$/i, '').trim() || NaN);
    return typeof number === 'number' && number >= -150 && number <= 0 ? number : undefined;
  },
};

const upTo = (count: number, what: string): Input<number> => ({
  ...integer(0, count - 1),
  needs: `from 0 to ${count - 1}, as the ${what} of this simulated model are`,
});

const [tid, pc, xpc] = [hex(1, 128), hex(2, 4), hex(2, 4)];
const kHz = integer(800_000, 1_000_000);
const angle = (value: unknown) => (typeof value === 'number' && value >= 0 && value <= 360 ? value : undefined);

/** Other programs use these names in their own ways, so a value that does not fit is left out. */
function partsOf(read: Record<string, unknown>): RecordedRead['parts'] {
  const { begin, end } = isRecord(read.phase) ? read.phase : { begin: read.phase, end: read.phase };
  return {
    tid: tid.parse(read.tid) ?? null,
    pc: pc.parse(read.pc),
    xpc: xpc.parse(read.xpc),
    phaseBegin: angle(begin),
    phaseEnd: angle(end),
    frequencyKHz: kHz.parse(read.frequency),
  };
}

/** Gives the function that turns a line's value into its entries: none for a departure, and several for a list. */
export function entryReader(limits: Limits): (value: unknown) => Entry[] {
  const [antenna, pin] = [upTo(limits.antennas, 'antennas'), upTo(limits.pins, 'pins')];
  return function entriesOf(value): Entry[] {
    if (Array.isArray(value)) return value.flatMap(entriesOf);
    if (!isRecord(value)) throw invalid(LINE_FORMS);
    // A whole message has its reads in the payload, and a pin's message has its level there.
    if (typeof value.payload === 'object' && value.payload !== null) return entriesOf(value.payload);
    if (isBlank(value.epc) && isBlank(value.pin)) throw invalid(`It has no epc and no pin. ${LINE_FORMS}`);
    const time = check('time', moment, value.time);
    if (isBlank(value.epc)) {
      return [
        { time, pin: check('pin', pin, value.pin), level: check('level', boolean, value.level ?? value.payload) },
      ];
    }
    if (['left', 'lost', 'purged'].includes(value.event as string)) return [];
    return [
      {
        time,
        epc: check('epc', tagId, value.epc),
        antenna: checkOptional('antenna', antenna, value.antenna) ?? 0,
        rssi: checkOptional('rssi', dBm, value.rssi),
        parts: partsOf(value),
      },
    ];
  };
}

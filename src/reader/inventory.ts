// From inventory options to a request, and from its records to tag reads.
import { invalid } from '../errors';
import { Flag, TAG_PARTS } from '../protocol/attributes';
import { prepare, type Request } from '../protocol/codec';
import { EVENTS } from '../protocol/names';
import type { TagRecord } from '../protocol/records';
import type { MaskArgs } from '../protocol/request-fields';
import type { TagRead } from '../tracking/read';

export interface InventoryOptions extends MaskArgs {
  source?: string;
  /** True unless switched off. */
  rssi?: boolean;
  tid?: boolean;
  pc?: boolean;
  xpc?: boolean;
  phase?: boolean;
  frequency?: boolean;
  /** Shorter records for a slow line. They do not name their antenna. */
  compact?: boolean;
}

export const partFlags = (options: InventoryOptions) =>
  TAG_PARTS.reduce((flags, part) => ((options[part] ?? part === 'rssi') ? flags | Flag[part] : flags), 0);

/** In the EPC bank the EPC follows the CRC and the PC word. */
export const EPC_FIRST_BIT = 32;

export function inventoryRequest(options: InventoryOptions, flags: number): Request<'InventoryTag'> {
  const { source, mask, maskBank, maskAddress, maskBits } = options;
  const masked = mask !== undefined && mask !== '';
  const args = { source, flags: flags | (options.compact ? Flag.compact : 0) };
  return prepare('InventoryTag', masked ? withFirstBit({ ...args, mask, maskBank, maskAddress, maskBits }) : args);
}

/** A mask on the EPC bank with no address is meant for the EPC. */
export function withFirstBit<T extends MaskArgs>(args: T): T {
  const onEpc = args.maskBank === 1 || args.maskBank === 'epc';
  return { ...args, maskAddress: args.maskAddress ?? (onEpc ? EPC_FIRST_BIT : 0) };
}

/** A stream has no last reply for a command to return, and compact records cannot tell a keep-alive from a tag. */
export function assertOneRound({ name, values }: Request): void {
  const flags = name === 'InventoryTag' ? Number(values.flags ?? 0) : 0;
  if (flags & (Flag.continuous | Flag.button)) {
    throw invalid('flags asks for a continuous inventory. Use the inventory node in continuous mode for that.');
  }
  if (flags & Flag.keepAlive && flags & Flag.compact) throw invalid('flags asks for both keep-alive and compact.');
}

function antennaOf(readPoint: string): number | undefined {
  const digit = readPoint.length === 4 ? readPoint.charCodeAt(3) - 48 : -1;
  if (digit >= 0 && digit <= 9) return digit;
  const digits = /\d+$/.exec(readPoint);
  return digits ? Number(digits[0]) : undefined;
}

/** A read with those parts of the record that `flags` asks for. */
export function toRead(record: TagRecord, flags: number, reader: string, source: string, time: number): TagRead {
  const { id: epc, rssiRaw } = record;
  const antenna = record.readPoint === undefined ? undefined : antennaOf(record.readPoint);
  source = record.source ?? source;
  const read: TagRead =
    flags & Flag.rssi && rssiRaw !== undefined
      ? { epc, reader, source, antenna, time, rssi: rssiRaw / 10, rssiRaw }
      : { epc, reader, source, antenna, time };
  if (antenna === undefined) delete read.antenna;
  if (record.timeMs) read.readerTime = record.timeMs;
  if (flags === Flag.rssi) return read;
  if (flags & Flag.tid && record.tid !== undefined) read.tid = record.tid;
  if (flags & Flag.pc && record.pc) read.pc = record.pc;
  if (flags & Flag.xpc && record.xpc) read.xpc = record.xpc;
  if (flags & Flag.phase && record.phaseEnd !== undefined) {
    read.phase = { begin: record.phaseBegin!, end: record.phaseEnd };
  }
  if (flags & Flag.frequency && record.frequencyKHz !== undefined) read.frequency = record.frequencyKHz;
  if (record.event !== undefined) read.event = EVENTS[record.event] ?? 'unknown';
  return read;
}

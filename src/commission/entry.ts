// One identity on one tag, as the journal keeps it. These names are on users' disks, so they never change.
import { chipName, chipOf } from '../identity/chip';
import { decodeEpc } from '../identity/decode';
import { asText } from '../tracking/count-rows';

export interface Entry {
  /** Its place in the journal. */
  number: number;
  id: string;
  /**
   * `unfinished`: the tag may hold the identity. `failed`: it is known not to, so the identity is on no tag.
   * `released`: a user has said that the tag was destroyed.
   */
  status: 'unfinished' | 'failed' | 'finished' | 'overwritten' | 'released';
  epc: string;
  oldEpc: string;
  tid: string | null;
  reader: string;
  /** When it was finished, or else when it was last tried. */
  time: number;
  /** The EPC has been read back from the tag. */
  written?: true;
  /** The code with which the last try failed. */
  error?: string;
  /** The number of the entry whose identity the tag may have held before. */
  replaces?: number;
}

/** The next try with its tag carries on with it. */
export const isOpen = ({ status }: Entry) => status === 'unfinished' || status === 'failed';

/** A message may bring its identity for another tag. */
export const isFree = ({ status }: Entry) => status === 'failed' || status === 'released';

export function resultOf({ id, epc, oldEpc, tid, time }: Entry) {
  return { id, epc, oldEpc, tid, chip: chipOf(tid) ?? null, gs1: decodeEpc(epc)!, time };
}

/** Every row has every column, because the csv node takes its header from the first. */
export function rowOf({ id, status, epc, oldEpc, tid, reader, time, error = '' }: Entry) {
  const { gtin = '', serial = '', elementString, uri } = decodeEpc(epc)!;
  const chip = chipOf(tid);
  return {
    date: new Date(time).toISOString(),
    status,
    identity: elementString ?? uri!,
    gtin,
    serial: asText(serial),
    epc,
    oldEpc,
    tid: tid ?? '',
    chip: chip ? chipName(chip) : '',
    reader: asText(reader),
    error,
    time,
    id,
  };
}

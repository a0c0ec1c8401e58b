import type { TagRead } from './read';

export interface ReadFilter {
  /** Upper-case hex. A read passes if its EPC starts with any of them. */
  epcPrefix?: string[];
  minRssi?: number;
  antennas?: number[];
}

/** A read that lacks the antenna or the RSSI that a filter asks about does not pass. */
export function filterOf({ epcPrefix, minRssi, antennas }: ReadFilter): (read: TagRead) => boolean {
  return (read) =>
    (minRssi === undefined || (read.rssi ?? -Infinity) >= minRssi) &&
    (antennas === undefined || antennas.includes(read.antenna ?? -1)) &&
    (epcPrefix === undefined || epcPrefix.some((prefix) => read.epc.startsWith(prefix)));
}

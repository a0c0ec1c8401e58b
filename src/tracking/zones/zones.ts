// Zones are names for antennas. The editor runs this file too.
import { invalid } from '../../errors';
import { check, checkOptional, integer, isBlank, isRecord, listOf, text, type Input } from '../../input';

/** Several may share a name. */
export interface Zone {
  name: string;
  /** The reader's name, as its reads have it. Any reader, unless given. */
  reader?: string;
  /** All, unless given. */
  antennas?: number[];
}

export const zoneAntennas = listOf(integer(0, 63), 'antenna numbers, such as "0, 1"');

const isEmptyList = (value: unknown) => Array.isArray(value) && value.length === 0;

function zoneOfRow(row: unknown, number: number): Zone {
  if (!isRecord(row)) throw invalid(`Zone ${number} must be an object with name, reader and antennas.`);
  return {
    name: check(`The name of zone ${number}`, text, row.name),
    reader: checkOptional(`The reader of zone ${number}`, text, row.reader),
    antennas: isEmptyList(row.antennas)
      ? undefined
      : checkOptional(`The antennas of zone ${number}`, zoneAntennas, row.antennas),
  };
}

/** Two rows that are equally exact must not give one antenna two names. */
function assertDistinct(zones: Zone[]): void {
  const names = new Map<string, string>();
  for (const { name, reader, antennas } of zones) {
    for (const antenna of antennas ?? [undefined]) {
      const key = JSON.stringify([reader, antenna]);
      const other = names.get(key) ?? name;
      names.set(key, name);
      if (other === name) continue;
      const what = antenna === undefined ? 'all antennas' : `antenna ${antenna}`;
      throw invalid(
        `"${other}" and "${name}" both have ${what} of ${reader ?? 'any reader'}. Give each antenna one zone.`,
      );
    }
  }
}

/** It throws INVALID_INPUT that names the row. */
export const zoneList: Input<Zone[]> = {
  kind: 'other',
  needs: 'a list of zones, each with a name, a reader and antennas',
  parse(value) {
    if (!Array.isArray(value)) return;
    const isUnused = (row: unknown) => isRecord(row) && Object.values(row).every(isBlank);
    const zones = value.flatMap((row, i) => (isUnused(row) ? [] : zoneOfRow(row, i + 1)));
    assertDistinct(zones);
    return zones;
  },
};

/** The most exact row wins. With no rows, each reader is a zone. Gives undefined for an antenna that is in none. */
export function zoneOf(zones: Zone[], reader: string, antenna?: number): string | undefined {
  if (zones.length === 0) return reader || 'unknown';
  const fits = (zone: Zone) => (zone.reader ?? reader) === reader && (zone.antennas?.includes(antenna ?? -1) ?? true);
  const exactness = (zone: Zone) => (zone.reader ? 2 : 0) + (zone.antennas ? 1 : 0);
  return zones.filter(fits).sort((a, b) => exactness(b) - exactness(a))[0]?.name;
}

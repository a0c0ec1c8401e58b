// The zones of the dialog, and the warnings for rows that do not fit the readers.
import type { Zone } from '../../src/tracking/zones/zones';
import type { Feed } from '../common/feeds';
import type { Context } from '../common/node';
import { antennaWarning } from '../common/warnings';
import type { ReaderNode } from '../reader/reader-node';
import type { settings } from './settings';

const MAX_WARNINGS = 100;

export class Zones {
  readonly rows: Zone[];
  private readonly checks: ((feeds: Feed[]) => void)[];
  private readonly warned = new Set<string>();

  constructor(private readonly context: Context<typeof settings>) {
    // A row may hold the ID of a reader in this Node-RED, which outlasts a change of its name.
    const nameOf = (id?: string) => (id && (context.configNode(id) as ReaderNode | undefined)?.reader?.name) || id;
    this.rows = (context.settings.zones ?? []).map((zone) => ({ ...zone, reader: nameOf(zone.reader) }));
    this.checks = this.rows.map(({ reader, antennas = [] }) => {
      const check = antennaWarning(context.node);
      return (feeds) =>
        check(antennas, reader === undefined ? feeds : feeds.filter((feed) => feed.reader.name === reader));
    });
  }

  checkAntennas(feeds: Feed[]): void {
    for (const check of this.checks) check(feeds);
  }

  readonly warnOfOutsider = (reader: string, antenna?: number): void => {
    const what = `${antenna === undefined ? 'Reads with no antenna from' : `Antenna ${antenna} of`} "${reader}"`;
    if (this.warned.has(what) || this.warned.size >= MAX_WARNINGS) return;
    this.warned.add(what);
    this.context.node.warn(
      `${what}: no zone has it, so its reads are ignored. If they should count, add a row under Zones.`,
    );
  };
}

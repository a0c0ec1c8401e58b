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

  check(feeds: Feed[]): void {
    for (const check of this.checks) check(feeds);
    const byName = new Map(feeds.map(({ reader }) => [reader.name, reader]));
    for (const { reader } of feeds.filter(({ reader }) => byName.get(reader.name) !== reader))
      this.warnOnce(`Two readers are named "${reader.name}", so they count as one. Give each a name of its own.`);
  }

  readonly warnOfOutsider = (reader: string, antenna?: number): void => {
    const what = `${antenna === undefined ? 'Reads with no antenna from' : `Antenna ${antenna} of`} "${reader}"`;
    this.warnOnce(`${what}: no zone has it, so its reads are ignored. If they should count, add a row under Zones.`);
  };

  private warnOnce(text: string): void {
    if (this.warned.has(text) || this.warned.size >= MAX_WARNINGS) return;
    this.warned.add(text);
    this.context.node.warn(text);
  }
}

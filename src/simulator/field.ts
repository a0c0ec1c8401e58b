// The tags in front of the antennas, and how strongly each is heard at a given time.
import { encodeEpc } from '../identity/encode';
import { seeded } from './random';
import { makeSensor, setClimate, tidStartOf, type SensorSpec } from './sensors/models';
import { SimulatedTag, type TagOptions } from './tag';
import { TagIndex } from './tag-index';

/** The level in dBm at an antenna and a time, or undefined out of range. */
type Path = (antenna: number, time: number) => number | undefined;

export interface Sighting {
  tag: SimulatedTag;
  antenna: number;
  rssi: number;
}

/** What is left out is made up. A tag that is given whole is used as it is. */
export type TagSpec = (Partial<TagOptions> & SensorSpec) | SimulatedTag;

const SENSITIVITY = -76;
const NOISE_DB = 3;
/** Tags that have been taken away keep their memory, up to this many. */
const SHELF_SIZE = 10_000;
/** In GS1's own example prefix, 0614141. */
const GTINS = ['80614141123458', '00614141999996', '10614141000415'];

export class Field {
  private readonly paths = new Map<SimulatedTag, { path: Path; until: number }>();
  private readonly shelf = new Set<SimulatedTag>();
  private readonly index = new TagIndex();
  readonly random: () => number;
  private made = 0;

  /** Of the `count` tags that it starts with, every second one stays, and the others come and go. */
  constructor(
    seed: number,
    count: number,
    readonly clock: () => number,
    antennas = 4,
  ) {
    this.random = seeded(seed);
    const start = clock();
    for (let i = 0; i < count; i++) {
      const home = (i >> 1) % antennas;
      const level = -48 - 14 * this.random();
      const period = 12_000 + 12_000 * this.random();
      const phase = this.random();
      const path: Path = (antenna, time) => {
        if (antenna !== home) return;
        const along = i % 2 ? (((time - start) / period + phase) % 1) * 4 - 2 : 0;
        return Math.abs(along) > 1 ? undefined : level - 12 * along ** 2;
      };
      this.place({}, path, Infinity);
    }
  }

  /** All that are in the field or on their way through it. */
  get tags(): SimulatedTag[] {
    return [...this.paths.keys()];
  }

  get size(): number {
    return this.paths.size;
  }

  /** Goes through the tags, and takes in those that come or go meanwhile. */
  each(): Iterable<SimulatedTag> {
    return this.paths.keys();
  }

  withEpc(epc: string): SimulatedTag[] {
    return this.index.withEpc(epc).filter((tag) => this.paths.has(tag));
  }

  /** A tag that is known by its TID, or else by its EPC, is moved and keeps its memory. */
  add(spec: TagSpec = {}, antennas = [0], rssi = -55): SimulatedTag {
    return this.place(spec, (antenna) => (antennas.includes(antenna) ? rssi : undefined), Infinity);
  }

  /** Carries a tag past the `first` antennas and then the `second`, in `duration` ms. */
  carry(spec: TagSpec, first: number[], second: number[], duration: number): SimulatedTag {
    const start = this.clock();
    const peak = -48 - 8 * this.random();
    const path: Path = (antenna, time) => {
      const nearest = first.includes(antenna) ? 0.3 : second.includes(antenna) ? 0.7 : undefined;
      return nearest && peak - 170 * ((time - start) / duration - nearest) ** 2;
    };
    return this.place(spec, path, start + duration);
  }

  /** Takes away the tags with this EPC, or all. Gives them. */
  remove(epc?: string): SimulatedTag[] {
    const taken = epc === undefined ? this.tags : this.withEpc(epc);
    for (const tag of taken) this.shelve(tag);
    return taken;
  }

  /** How an antenna hears a tag now, if it does. `gain` is the dB by which its power is above the usual. */
  hear(tag: SimulatedTag, antenna: number, gain = 0): Sighting | undefined {
    const place = this.paths.get(tag);
    if (!place || tag.killed) return;
    const time = this.clock();
    if (time > place.until) return void this.shelve(tag);
    const level = (place.path(antenna, time) ?? -Infinity) + gain;
    if (level >= SENSITIVITY) return { tag, antenna, rssi: level + NOISE_DB * (this.random() - this.random()) };
  }

  /** All that these antennas hear at the usual power. */
  round(antennas: readonly number[]): Sighting[] {
    return antennas.flatMap((antenna) => this.tags.flatMap((tag) => this.hear(tag, antenna) ?? []));
  }

  private known({ tid, epc }: Partial<TagOptions>): SimulatedTag | undefined {
    if (tid) return this.index.withTid(tid);
    return epc === undefined ? undefined : (this.withEpc(epc)[0] ?? this.index.withEpc(epc)[0]);
  }

  private place(spec: TagSpec, path: Path, until: number): SimulatedTag {
    const tag = spec instanceof SimulatedTag ? spec : (this.known(spec) ?? this.make(spec));
    if (!(spec instanceof SimulatedTag)) setClimate(tag, spec);
    if (!this.shelf.delete(tag)) this.index.add(tag);
    this.paths.set(tag, { path, until });
    return tag;
  }

  private shelve(tag: SimulatedTag): void {
    this.paths.delete(tag);
    this.shelf.add(tag);
    if (this.shelf.size <= SHELF_SIZE) return;
    const [oldest] = this.shelf;
    this.shelf.delete(oldest!);
    this.index.delete(oldest!);
  }

  private make(spec: Partial<TagOptions> & SensorSpec): SimulatedTag {
    const number = this.made++;
    const serial = (1 + Math.floor(this.random() * 9000)) * 1_000_000 + number;
    const keys = { gtin: GTINS[number % GTINS.length], serial, companyPrefixLength: 7, filter: 2 };
    const tid = `${spec.sensor ? tidStartOf(spec.sensor) : 'E2801160'}2000${serial.toString(16).toUpperCase().padStart(12, '0')}`;
    const options = { ...spec, epc: spec.epc ?? encodeEpc(keys), tid: spec.tid ?? tid };
    return spec.sensor ? makeSensor(spec.sensor, options) : new SimulatedTag(options);
  }
}

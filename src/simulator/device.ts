// What a simulated reader holds in memory. A restart makes a new one.
import { BANKS, CONFIG_PARAMETERS, READ_POINTS, SOURCES } from '../protocol/names';
import type { Field, Sighting } from './field';
import { Inventories, type InventoryRequest } from './inventories';
import type { Habits } from './models';
import { idleLevels, initialDirection } from './pins';
import type { Replay } from './recording/replay';
import { refuse } from './refusal';
import type { SimulatedTag } from './tag';

export interface Source {
  antennas: number[];
  config: Record<string, number>;
}

const CONFIG_DEFAULTS = {
  readCycle: 1,
  observedThreshold: 2,
  lostThreshold: 3,
  q: 4,
  dwellTime: 200,
  maxQ: 15,
  session: 0,
  target: 0,
};
const CONFIG_MAX: Record<string, number> = { q: 15, minQ: 15, maxQ: 15, session: 3, target: 1, selected: 3 };
/** The power at which the field's levels are given, in mW. */
const USUAL_POWER = 500;

export class Device {
  /** Values that are only stored and given back. */
  readonly stored = {
    protocol: 3,
    bitRate: 6,
    regulation: 0,
    channel: 0,
    lbt: false,
    desb: false,
    q: 4,
    eventMode: 0,
    adminPassword: undefined as string | undefined,
    network: { address: '192.0.2.21', netmask: '255.255.255.0', gateway: '192.0.2.1' },
  };
  power: number;
  readonly antennaPower: number[];
  direction: number;
  outputs: number;
  clockOffset = 0;
  readonly inventories = new Inventories(this);
  private readonly sources: Map<string, Source>;

  /** `before` is the device that it was until the restart. */
  constructor(
    readonly field: Field,
    readonly habits: Habits,
    /** The recording that is playing, if any. */
    readonly replay: () => Replay | undefined,
    before?: Device,
  ) {
    const all = [...Array(habits.antennas).keys()];
    this.power = habits.power.initial;
    this.antennaPower = all.map(() => this.power);
    this.direction = initialDirection(habits);
    this.outputs = idleLevels(habits) & this.direction;
    this.sources = new Map(
      SOURCES.map((name, i) => {
        const antennas = i === 0 && !habits.oneAntenna ? all : all.slice(i, i + 1);
        const config = { ...CONFIG_DEFAULTS, tidLength: habits.tidLength };
        if (before && !habits.forgetsReadCycle) config.readCycle = before.source(name).config.readCycle!;
        return [name, { antennas, config }];
      }),
    );
  }

  source(name: string): Source {
    return this.sources.get(name) ?? refuse('BAD_SOURCE_NAME');
  }

  antenna(readPoint: string): number {
    const antenna = (READ_POINTS as readonly string[]).indexOf(readPoint);
    return antenna >= 0 && antenna < this.habits.antennas ? antenna : refuse('BAD_READ_POINT');
  }

  checkedPower(milliwatts: number): number {
    const { min, max } = this.habits.power;
    return milliwatts >= min && milliwatts <= max ? milliwatts : refuse('POWER_OUT_OF_RANGE');
  }

  parameter(number: number, value = 0): string {
    const name = CONFIG_PARAMETERS[number] ?? refuse('INVALID_PARAMETER');
    return value > (CONFIG_MAX[name] ?? Infinity) ? refuse('BAD_PARAMETER_VALUE') : name;
  }

  /** A pin that becomes an output stays at its idle level until it is set. */
  setDirection(register: number): void {
    this.outputs |= idleLevels(this.habits) & register & ~this.direction;
    this.direction = register;
  }

  /** Refuses a request that no round can serve. */
  antennasFor({ source, maskBank = 0, maskBits = 0, mask = '' }: InventoryRequest): number[] {
    const { antennas } = this.source(source);
    if (antennas.length === 0) refuse('SOURCE_DISABLED');
    if (maskBank >= BANKS.length || maskBits > mask.length * 4) refuse('INVALID_PARAMETER');
    return antennas;
  }

  hear(tag: SimulatedTag, antenna: number): Sighting | undefined {
    const gain = this.habits.powerMatters ? 10 * Math.log10(this.antennaPower[antenna]! / USUAL_POWER) : 0;
    return this.field.hear(tag, antenna, gain);
  }

  /** The tag that answers a command, in any session. Among several it is the strongest, which is not always the same one. */
  tag(request: InventoryRequest & { id?: string }): SimulatedTag {
    const antennas = this.antennasFor(request);
    const named = request.id === undefined ? this.field.tags : this.field.withEpc(request.id);
    const found = named
      .filter((tag) => tag.matches(request))
      .flatMap((tag) => antennas.flatMap((antenna) => this.hear(tag, antenna) ?? []));
    return found.sort((a, b) => b.rssi - a.rssi)[0]?.tag ?? refuse('TAG_NOT_PRESENT');
  }
}

// What a simulated reader holds in memory. A restart makes a new one.
import { BANKS, CONFIG_PARAMETERS, READ_POINTS, SOURCES } from '../protocol/names';
import type { TagRecord } from '../protocol/records';
import type { Mask } from '../protocol/request-fields';
import { ANTENNAS, type Field, type Sighting } from './field';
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
  tidLength: 12,
};
const CONFIG_MAX: Record<string, number> = { q: 15, minQ: 15, maxQ: 15, session: 3, target: 1, selected: 3 };
const POWER = { min: 10, max: 1400 };
const ETSI_CHANNELS_KHZ = [865_700, 866_300, 866_900, 867_500];
/** How many tags the buffer of a handheld keeps. */
const BUFFER_SIZE = 500;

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
  power = 500;
  readonly antennaPower = ANTENNAS.map(() => this.power);
  /** Pins 2 and 3 are outputs. */
  direction = 0b1100;
  outputs = 0;
  clockOffset = 0;
  buffer: TagRecord[] = [];
  /** Source_0 has every antenna, and each other source the one of its number. */
  private readonly sources = new Map<string, Source>(
    SOURCES.map((name, i) => [name, { antennas: i === 0 ? [...ANTENNAS] : [i], config: { ...CONFIG_DEFAULTS } }]),
  );
  private hops = 0;

  constructor(readonly field: Field) {}

  source(name: string): Source {
    return this.sources.get(name) ?? refuse('BAD_SOURCE_NAME');
  }

  antenna(readPoint: string): number {
    return ANTENNAS[(READ_POINTS as readonly string[]).indexOf(readPoint)] ?? refuse('BAD_READ_POINT');
  }

  checkedPower(milliwatts: number): number {
    return milliwatts >= POWER.min && milliwatts <= POWER.max ? milliwatts : refuse('POWER_OUT_OF_RANGE');
  }

  parameter(number: number, value = 0): string {
    const name = CONFIG_PARAMETERS[number] ?? refuse('INVALID_PARAMETER');
    return value > (CONFIG_MAX[name] ?? Infinity) ? refuse('BAD_PARAMETER_VALUE') : name;
  }

  round(source: string, mask: Mask = {}): Sighting[] {
    const { antennas } = this.source(source);
    if (antennas.length === 0) refuse('SOURCE_DISABLED');
    const { maskBank = 0, maskBits = 0, mask: digits = '' } = mask;
    if (maskBank >= BANKS.length || maskBits > digits.length * 4) refuse('INVALID_PARAMETER');
    return this.field.round(antennas).filter(({ tag }) => tag.matches(mask));
  }

  /** The tag that answers. Among several it is the strongest, which is not always the same one. */
  tag({ source, id, ...mask }: { source: string; id?: string } & Mask): SimulatedTag {
    const found = this.round(source, mask).filter(({ tag }) => id === undefined || tag.epc === id);
    return found.sort((a, b) => b.rssi - a.rssi)[0]?.tag ?? refuse('TAG_NOT_PRESENT');
  }

  record(source: string, { tag, antenna, rssi }: Sighting): TagRecord {
    const phase = (Math.abs(rssi) * 97) % 350;
    return {
      id: tag.epc,
      source,
      readPoint: READ_POINTS[antenna],
      timeMs: Date.now() + this.clockOffset,
      rssiRaw: Math.round(rssi * 10),
      tid: tag.tid,
      xpc: '00000000',
      pc: tag.pc,
      phaseBegin: phase,
      phaseEnd: phase + 2,
      frequencyKHz: ETSI_CHANNELS_KHZ[(this.hops++ >> 6) % ETSI_CHANNELS_KHZ.length],
    };
  }

  inventory(source: string, mask?: Mask, limit = BUFFER_SIZE): TagRecord[] {
    const records = this.round(source, mask)
      .slice(0, limit)
      .map((sighting) => this.record(source, sighting));
    this.buffer = [...new Map([...this.buffer, ...records].map((record) => [record.id, record])).values()].slice(
      -BUFFER_SIZE,
    );
    return records;
  }
}

// One row for each model of sensor tag. The editor runs this file too. docs/sensors.md says how sure each fact is.
import { CaenError } from '../../errors';
import { choice, integer, type Input } from '../../input';

interface Named {
  name: string;
}

export interface MagnusModel extends Named {
  kind: 'magnus';
  /** The model's name in the table of chips. */
  chip: string;
  /** CAEN's numbers for the commands that the reader's firmware has for this chip. */
  sensorCommand: number;
  temperatureCommand?: number;
  /** Where the reserved bank has the sensor code, in bytes. */
  sensorAddress: number;
}

export interface EmModel extends Named {
  kind: 'em4325';
  chip: string;
}

/** One thing that a logger measures, and the registers that belong to it. */
export interface Quantity {
  field: 'temperature' | 'humidity';
  range: [min: number, max: number];
  last: number;
  count: number;
  log: [first: number, last: number];
  /** A bin is a range of values with its own interval. It has one bit in each register of bin settings. */
  firstBin: number;
  bins: number;
  intervals: number;
}

export interface LoggerModel extends Named {
  kind: 'logger';
  /** Without a mailbox, register r is word r of the user bank. */
  mailbox: boolean;
  quantities: Quantity[];
  /** The bit of the status register for each alarm. */
  alarms: Record<string, number>;
  /** The register of the time at which logging began. Where none is known, the clock's setting stands in. */
  began?: number;
  /** Where another source, or another model, has that time. */
  beganElsewhere?: number;
  /** The bits of the control register that may mean "use the start delay". */
  delayBits: number;
  /** The battery level at which it stops logging. */
  stopsAt?: number;
  /** Its clock must have been set when it is reset. */
  clockBeforeReset?: true;
  /** Why it is never started, stopped or reset. */
  disputed?: string;
}

export type Model = MagnusModel | EmModel | LoggerModel;

// prettier-ignore
const TEMPERATURE: Quantity =
  { field: 'temperature', range: [-20, 70], last: 0x66, count: 0x67, log: [0x8a, 0xfff], firstBin: 0, bins: 16, intervals: 0x23 };
const ALARMS = { logFull: 2, late: 3, temperature: 4 };

// prettier-ignore
const ROWS = {
  'magnus-s2': { kind: 'magnus', name: 'Magnus S2', chip: 'Magnus S2', sensorCommand: 41, sensorAddress: 22 },
  'magnus-s3': {
    kind: 'magnus', name: 'Magnus S3', chip: 'Magnus S3', sensorCommand: 40, sensorAddress: 24, temperatureCommand: 39,
  },
  em4325: { kind: 'em4325', name: 'EM4325', chip: 'EM4325' },
  rt0005: {
    kind: 'logger', name: 'RT0005', mailbox: false, quantities: [TEMPERATURE],
    alarms: { ...ALARMS, meanKineticTemperature: 5, shelfLife: 6 },
    began: 0x6a, beganElsewhere: 0x68, delayBits: 0b1000, stopsAt: 1, clockBeforeReset: true,
  },
  rt0012: {
    kind: 'logger', name: 'RT0012', mailbox: true, quantities: [{ ...TEMPERATURE, range: [-30, 70] }],
    alarms: ALARMS, beganElsewhere: 0x6a, delayBits: 0,
  },
  rt0013: {
    kind: 'logger', name: 'RT0013', mailbox: true,
    quantities: [
      { ...TEMPERATURE, range: [-30, 70], last: 0x62, count: 0x64, log: [0x8a, 0x889], bins: 6 },
      { field: 'humidity', range: [0, 100], last: 0x63, count: 0x65, log: [0x88a, 0x1089], firstBin: 6, bins: 6, intervals: 0x29 },
    ],
    alarms: { ...ALARMS, humidityLogFull: 10, humidity: 11 },
    began: 0x6a, delayBits: 0b1100,
    disputed: 'the sources dispute which bit of its control register switches logging on, and a wrong one could end or spoil a log',
  },
} satisfies Record<string, Model>;

export type ModelName = keyof typeof ROWS;
export const MODELS: Record<ModelName, Model> = ROWS;
export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];

export const sensorModel = choice(['auto', ...MODEL_NAMES]);
export const OPERATIONS = ['measure', 'download', 'start', 'stop', 'reset'] as const;
export type Operation = (typeof OPERATIONS)[number];
export const sensorOperation = choice(OPERATIONS);
export const isIrreversible = (operation: unknown) => operation === 'stop' || operation === 'reset';

const milliseconds = integer(1000, 65_535_000);
/** A logger counts its interval in seconds, in 16 bits. */
export const logInterval: Input<number> = {
  kind: 'other',
  needs: 'whole seconds in ms, from 1000 to 65535000',
  parse(value) {
    const ms = milliseconds.parse(value);
    return ms !== undefined && ms % 1000 === 0 ? ms : undefined;
  },
};
export const DEFAULT_INTERVAL = 600_000;
export const patienceInput = integer(0, 86_400_000);

/** Why an operation cannot be done on a model, if it cannot. */
export function obstacleTo(operation: Operation, name: ModelName | 'auto'): 'needsLogger' | 'disputed' | undefined {
  if (operation === 'measure') return undefined;
  const model = name === 'auto' ? undefined : MODELS[name];
  if (model?.kind !== 'logger') return 'needsLogger';
  return model.disputed && operation !== 'download' ? 'disputed' : undefined;
}

export const sensorError = (message: string) => new CaenError('SENSOR_ERROR', message);

import type { Chip } from '../../identity/chip';
import type { ModelName, Operation } from './models';

/** Why a value is doubtful or missing. docs/sensors.md explains each. */
export type Flag =
  | 'outOfRange'
  | 'powerTooLow'
  | 'powerTooHigh'
  | 'powerUnknown'
  | 'noValue'
  | 'stale'
  | 'noTimes'
  | 'doubtfulTimes'
  | 'mixedLog'
  | 'countTooHigh';

/** In °C and in % of relative humidity. A value that the tag does not have is null. */
export interface Values {
  temperature?: number | null;
  humidity?: number | null;
}

export interface Sample extends Values {
  time: number | null;
  flags?: Flag[];
}

export interface Reading extends Values {
  flags: Flag[];
  /** Of a Magnus. It has no unit, and changes with moisture and with the radio channel. */
  sensorCode?: number;
  /** Of a Magnus: how much power the chip gets, from 0 to 31. */
  onChipRssi?: number;
  channel?: number;
  alarms?: string[];
  /** Of a logger: from 0 to 3, which is full. */
  battery?: number;
  /** Null where the model does not show it for sure. */
  logging?: boolean | null;
  sampleCount?: number;
  humiditySampleCount?: number;
  /** In ms, where all samples have the same one. */
  interval?: number;
  started?: number;
  samples?: Sample[];
  /** The log's words in hex, where they cannot be told apart as samples. */
  raw?: Partial<Record<keyof Values, string>>;
}

export interface Measurement extends Reading {
  id: string;
  time: number;
  epc: string;
  tid?: string;
  chip?: Chip;
  reader: string;
  source: string;
  model: ModelName;
  operation: Operation;
}

export interface Progress {
  /** From 0 to 1, in a download. */
  share: number;
  /** The tag or the reader does not answer, and it is being waited for. */
  waiting: boolean;
}

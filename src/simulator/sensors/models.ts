// The sensor tags that the simulator can make. They are written apart from the Reader's table, so that each checks the other.
import type { SimulatedTag, TagOptions } from '../tag';
import { Em4325Tag, MagnusTag } from './battery-free';
import { Climate, type ClimateOptions } from './climate';
import { Logbook } from './logbook';
import { MailboxLoggerTag, PlainLoggerTag } from './loggers';

type SensorName = 'magnus-s2' | 'magnus-s3' | 'em4325' | 'rt0005' | 'rt0012' | 'rt0013';

export interface SensorSpec extends ClimateOptions {
  sensor?: SensorName;
  /** How many samples a logger has taken so far. With 0 it has not been started. */
  samples?: number;
}

type Make = (options: TagOptions & SensorSpec, climate: Climate) => SimulatedTag;

const [SAMPLES, INTERVAL_S] = [100, 10];
/** No TID of a real logger is known. This is CAEN's number as a designer, with a model that is made up. */
const LOGGER_TID = 'E2812000';

const logger =
  (Tag: typeof PlainLoggerTag | typeof MailboxLoggerTag, hasHumidity = false): Make =>
  ({ samples = SAMPLES, ...options }, climate) => {
    const logbook = new Logbook(climate, hasHumidity);
    if (samples > 0) logbook.runFor(samples, INTERVAL_S);
    return new Tag(options, logbook);
  };

/** How each model's TID begins, and what makes it. */
const SENSORS: Record<SensorName, [tid: string, make: Make]> = {
  'magnus-s2': ['E2824020', (options, climate) => new MagnusTag(options, climate, false)],
  'magnus-s3': ['E282403D', (options, climate) => new MagnusTag(options, climate, true)],
  em4325: ['E280B040', (options, climate) => new Em4325Tag(options, climate)],
  rt0005: [LOGGER_TID, logger(PlainLoggerTag)],
  rt0012: [LOGGER_TID, logger(MailboxLoggerTag)],
  rt0013: [LOGGER_TID, logger(MailboxLoggerTag, true)],
};

export const tidStartOf = (sensor: SensorName) => SENSORS[sensor][0];

const climates = new WeakMap<SimulatedTag, Climate>();

export function makeSensor(sensor: SensorName, options: TagOptions & SensorSpec): SimulatedTag {
  const climate = new Climate(options, options.tid);
  const tag = SENSORS[sensor][1](options, climate);
  climates.set(tag, climate);
  return tag;
}

/** Moves a sensor tag to other surroundings. A logger keeps the samples that it took in the old ones. */
export function setClimate(tag: SimulatedTag, { temperature }: ClimateOptions): void {
  const climate = climates.get(tag);
  if (!climate || temperature === undefined) return;
  if (tag instanceof PlainLoggerTag || tag instanceof MailboxLoggerTag) tag.logbook.catchUp();
  climate.temperature = temperature;
}

// The results of the other nodes, each told by its fields and brought to one form.
import { invalid } from '../errors';
import { check, integer, isBlank, isRecord, text } from '../input';
import { nameOf, type Named } from './names';

type Fields = Record<string, unknown>;

/** Why a result gives no event. */
export type Reason = 'empty' | 'interrupted' | 'unknownDirection' | 'doubtful' | 'left' | 'noPallet' | 'severalPallets';

export interface SensorElement {
  sensorMetadata: { time: string };
  sensorReport: ({ type: string; value: number; uom: string } | { type: string; exception: string })[];
}

export interface Result {
  id: string;
  time: number;
  tags: Named[];
  /** The step that it stands for unless another is set. A pass of unknown direction has none. */
  step?: string;
  /** What speaks against an event. */
  doubts: Reason[];
  isInbound?: boolean;
  zone?: string;
  readings?: SensorElement[];
}

const instant = { ...integer(0, Date.UTC(9999, 0)), needs: 'a time in ms since 1970' };
const timeAt = (path: string, value: unknown) =>
  check(path, instant, typeof value === 'number' ? Math.round(value) : value);

const QUANTITIES = [
  {
    field: 'temperature',
    type: 'Temperature',
    uom: 'CEL',
    alarms: ['temperature', 'meanKineticTemperature', 'tooWarm', 'tooCold'],
  },
  { field: 'humidity', type: 'RelativeHumidity', uom: 'P1', alarms: ['humidity'] },
  { field: 'sensorCode', type: 'Dimensionless', uom: 'C62' },
];

function recordsAt(path: string, list: unknown): [string, Fields][] {
  if (!Array.isArray(list)) throw invalid(`${path} must be a list.`);
  return list.map((item: unknown, i) => {
    if (!isRecord(item)) throw invalid(`${path}[${i}] must be an object.`);
    return [`${path}[${i}]`, item];
  });
}

const elementOf = (time: number, sensorReport: SensorElement['sensorReport']): SensorElement[] =>
  sensorReport.length === 0 ? [] : [{ sensorMetadata: { time: new Date(time).toISOString() }, sensorReport }];

function readingsOf([path, sample]: [string, Fields]): SensorElement[] {
  const sensorReport = QUANTITIES.filter(({ field }) => !isBlank(sample[field])).map(({ field, type, uom }) => {
    if (!Number.isFinite(sample[field])) throw invalid(`${path}.${field} must be a number.`);
    return { type, value: sample[field] as number, uom };
  });
  // A logger that does not know when it took a sample gives null, and a flag.
  return sample.time === null ? [] : elementOf(timeAt(`${path}.time`, sample.time), sensorReport);
}

const manyTags = (payload: Fields) => ({
  time: timeAt('payload.end', payload.end),
  tags: recordsAt('payload.tags', payload.tags).map(([path, tag]) => nameOf(path, tag)),
  doubts: payload.interrupted ? ['interrupted' as Reason] : [],
});

const oneTag = (payload: Fields) => ({
  time: timeAt('payload.time', payload.time),
  tags: [nameOf('payload', payload)],
  doubts: [],
});

const isFlagged = ({ flags }: Fields) => Array.isArray(flags) && flags.length > 0;

function measurement(payload: Fields): Omit<Result, 'id'> {
  const tag = oneTag(payload);
  const samples: [string, Fields][] = isBlank(payload.samples)
    ? [['payload', payload]]
    : recordsAt('payload.samples', payload.samples);
  // A tag keeps an alarm once it is raised, so it is reported apart from the values, which may be good again.
  const raised: unknown[] = Array.isArray(payload.alarms) ? payload.alarms : [];
  const alarms = QUANTITIES.filter((each) => each.alarms?.some((alarm) => raised.includes(alarm))).map(({ type }) => ({
    type,
    exception: 'ALARM_CONDITION',
  }));
  const readings = [...samples.flatMap(readingsOf), ...elementOf(tag.time, alarms)];
  const doubtful = isFlagged(payload) || samples.some(([, sample]) => isFlagged(sample));
  return { ...tag, step: 'sensor_reporting', readings, doubts: doubtful ? ['doubtful'] : [] };
}

/** The first whose fields are all there applies. */
const KINDS: [fields: string[], read: (payload: Fields) => Omit<Result, 'id'>][] = [
  [
    ['tags', 'direction'],
    (payload) => {
      const isInbound = payload.direction === 'in';
      const step = isInbound ? 'receiving' : payload.direction === 'out' ? 'shipping' : undefined;
      const pass = manyTags(payload);
      return { ...pass, step, isInbound, doubts: step ? pass.doubts : [...pass.doubts, 'unknownDirection'] };
    },
  ],
  [['tags', 'end'], (payload) => ({ ...manyTags(payload), step: 'cycle_counting' })],
  [
    ['epc', 'event'],
    (payload) => {
      // A tag that is no longer heard may be behind a metal door, so that says nothing of where it is.
      if (payload.event === 'left') return { ...oneTag(payload), doubts: ['left'] };
      return { ...oneTag(payload), step: 'storing', zone: check('payload.zone', text, payload.zone) };
    },
  ],
  [['epc', 'oldEpc'], (payload) => ({ ...oneTag(payload), step: 'commissioning' })],
  [['epc', 'model'], measurement],
];

export function resultOf(payload: unknown): Result {
  const read = isRecord(payload) && KINDS.find(([fields]) => fields.every((field) => field in payload))?.[1];
  if (!read || isBlank(payload.id)) {
    throw invalid(
      'payload must be a result with its id: a pass of a portal, a finished count, a commissioning, an event of a ' +
        'tracker or a measurement. Wire reads through one of those nodes first.',
    );
  }
  return { id: check('payload.id', text, payload.id), ...read(payload) };
}

// Chips that measure when a reader asks. The reader's firmware has a command for each.
import { hasCode } from '../../errors';
import { crc16 } from '../../protocol/crc';
import { UNSUPPORTED } from '../../protocol/results';
import { argsOf, type Tag } from '../access/choice';
import { readRange } from '../access/read';
import type { Line } from '../link/line';
import { sensorError, type MagnusModel } from './models';
import type { Flag, Reading } from './result';

const CALIBRATION = { address: 16, length: 8 };
/** Axzon trusts a reading only within these. */
const LIMITS = { leastRssi: 5, rssiForTemperature: 18, rssiForSensor: 21, leastCode: 1000, mostCode: 3500 };
const [MAX_SENSOR_CODE, MAX_TEMPERATURE_CODE, MAX_RSSI] = [0x1ff, 0xfff, 31];

const EM = { command: 20, newSample: '02', noMeasurement: 0x100 };
const EM_ALARMS = { lowBattery: 15, auxiliary: 14, tooWarm: 13, tooCold: 12 };

/** The names whose bit is set in the word. */
export const namesIn = (word: number, bits: Record<string, number>) =>
  Object.keys(bits).filter((name) => (word >> bits[name]!) & 1);

async function ask(line: Line, tag: Tag, subCommand: number, replyLength: number, data?: string): Promise<Buffer> {
  const { source, password } = argsOf(tag);
  // These commands only measure, so they may be sent again.
  const args = { source, id: tag.epc, subCommand, data, replyLength, password };
  const answer = Buffer.from((await line.set('CustomCommand_EPC_C1G2', args)) ?? '', 'hex');
  if (answer.length >= replyLength) return answer;
  throw sensorError(`The sensor's answer has ${answer.length} bytes, not ${replyLength}. Check the model.`);
}

/** The two points that the maker has measured for this chip. Undefined if they are damaged, or of an unknown version. */
export function calibrationOf(bytes: Buffer) {
  const bits = bytes.readBigUInt64BE();
  const field = (shift: number, size: number) => Number(BigInt.asUintN(size, bits >> BigInt(shift)));
  const points = { code1: field(36, 12), temp1: field(25, 11), code2: field(13, 12), temp2: field(2, 11) };
  const sound = field(48, 16) === crc16(bytes.subarray(2)) && field(0, 2) === 0 && points.code1 !== points.code2;
  return sound ? points : undefined;
}

type Calibration = NonNullable<ReturnType<typeof calibrationOf>>;

/** The calibration's temperatures are in tenths of a degree above -80 °C. */
export function magnusTemperature({ code1, temp1, code2, temp2 }: Calibration, code: number): number {
  const tenths = temp1 + ((temp2 - temp1) * (code - code1)) / (code2 - code1) - 800;
  return Math.round(tenths * 100) / 1000;
}

const powerFlags = (rssi: number, most: number): Flag[] =>
  rssi < LIMITS.leastRssi ? ['powerTooLow'] : rssi > most ? ['powerTooHigh'] : [];

function inRange(what: string, value: number, max: number): number {
  if (value <= max) return value;
  throw sensorError(`The reader gave ${value} as the ${what}, which no Magnus chip can. Measure again.`);
}

async function temperatureOf(line: Line, tag: Tag, command: number): Promise<Reading> {
  const calibration = calibrationOf(await readRange(line, tag, 'user', CALIBRATION.address, CALIBRATION.length));
  if (!calibration) {
    throw sensorError(
      'The calibration in bytes 16 to 23 of user memory fails its check, so this tag cannot give a temperature. ' +
        'If it has been overwritten, replace the tag.',
    );
  }
  const answer = await ask(line, tag, command, 12);
  // Nothing documents the byte order of the answer. This comparison tests it at every reading.
  if (answer.readUInt16BE(2) !== calibration.code1 || answer.readUInt16BE(6) !== calibration.code2) {
    throw sensorError(
      "The calibration in the reader's answer is not the one on the tag, so its temperature cannot be trusted. " +
        'Measure again, and report it with a trace if it goes on.',
    );
  }
  const code = inRange('temperature code', answer.readUInt16BE(), MAX_TEMPERATURE_CODE);
  const onChipRssi = inRange('on-chip RSSI', answer[10]!, MAX_RSSI);
  const flags = powerFlags(onChipRssi, LIMITS.rssiForTemperature);
  if (code < LIMITS.leastCode || code > LIMITS.mostCode) flags.push('outOfRange');
  return { temperature: magnusTemperature(calibration, code), onChipRssi, flags };
}

async function sensorCodeOf(line: Line, tag: Tag, command: number): Promise<Reading> {
  const answer = await ask(line, tag, command, 4);
  const sensorCode = inRange('sensor code', answer.readUInt16BE(), MAX_SENSOR_CODE);
  const onChipRssi = inRange('on-chip RSSI', answer[2]!, MAX_RSSI);
  return { sensorCode, onChipRssi, channel: answer[3], flags: powerFlags(onChipRssi, LIMITS.rssiForSensor) };
}

export async function measureMagnus(line: Line, tag: Tag, model: MagnusModel): Promise<Reading> {
  const { temperatureCommand } = model;
  try {
    const heat = temperatureCommand === undefined ? undefined : await temperatureOf(line, tag, temperatureCommand);
    const sensor = await sensorCodeOf(line, tag, model.sensorCommand);
    return { ...sensor, ...heat, flags: [...new Set([...sensor.flags, ...(heat?.flags ?? [])])] };
  } catch (error) {
    if (!hasCode(error, ...UNSUPPORTED)) throw error;
  }
  // A reader without these commands can still read the sensor code, which alone needs no Select before it.
  const word = (await readRange(line, tag, 'reserved', model.sensorAddress, 2)).readUInt16BE();
  const sensorCode = inRange('sensor code', word, MAX_SENSOR_CODE);
  return temperatureCommand === undefined
    ? { sensorCode, flags: ['powerUnknown'] }
    : { sensorCode, temperature: null, flags: ['powerUnknown', 'noValue'] };
}

/** The low 9 bits are in two's complement, in quarters of a degree. */
export function em4325Temperature(word: number): number | null {
  const bits = word & 0x1ff;
  return bits === EM.noMeasurement ? null : (bits > 0xff ? bits - 0x200 : bits) / 4;
}

export async function measureEm4325(line: Line, tag: Tag): Promise<Reading> {
  const word = (await ask(line, tag, EM.command, 8, EM.newSample)).readUInt16BE();
  const temperature = em4325Temperature(word);
  return { temperature, alarms: namesIn(word, EM_ALARMS), flags: temperature === null ? ['noValue'] : [] };
}

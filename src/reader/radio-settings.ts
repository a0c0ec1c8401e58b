// What is set on the reader at each connect. Whatever is left out stays as the reader has it.
import { invalid } from '../errors';
import { check, checkOptional, choice, decimal, enumeration, filled, integer, isBlank, isRecord } from '../input';
import { listOf, type Input } from '../input';
import { READ_POINTS, sourceName } from '../protocol/names';
import { pinNumber } from '../protocol/pins';

export interface RadioSettings {
  /** Conducted power in mW. */
  power?: number;
  /** The power of single antennas in mW, such as `{ 0: 500, 1: 200 }`. The others have `power`. */
  antennaPower?: Partial<Record<number, number>>;
  /** The antennas of each source, such as `{ Source_0: [0, 1] }`. */
  antennas?: Partial<Record<string, number[]>>;
  session?: number;
  target?: 'A' | 'B';
  q?: number;
  /** How long an inventory stays on each antenna, in ms. */
  dwellTime?: number;
  /** The pins to make outputs. */
  outputs?: number[];
}

const antennaNumber: Input<number> = enumeration(READ_POINTS);
const power = decimal(1, 10_000);

/** Pairs of an antenna and its power. In a plain list the position is the antenna. */
function powerPairs(value: unknown): unknown[][] {
  if (isRecord(value)) return Object.entries(value);
  if (Array.isArray(value)) return [...value.entries()];
  if (typeof value !== 'string' && typeof value !== 'number') return [];
  const items = String(value).split(/[,;]/);
  return /[=:]/.test(String(value))
    ? items.filter((item) => !isBlank(item)).map((item) => item.split(/[=:]/))
    : [...items.entries()];
}

const antennaPower: Input<Partial<Record<number, number>>> = {
  kind: 'text',
  needs: 'antennas from 0 to 3, each with its power in mW, such as "0=500, 1=200"',
  parse(value) {
    const pairs = powerPairs(value)
      .filter((pair) => pair.length !== 2 || !isBlank(pair[1]))
      .map((pair) => (pair.length === 2 ? [antennaNumber.parse(pair[0]), power.parse(pair[1])] : [undefined]));
    const once = new Set(pairs.map(([antenna]) => antenna)).size === pairs.length;
    if (pairs.length === 0 || !once || pairs.flat().includes(undefined)) return undefined;
    return Object.fromEntries(pairs) as Record<number, number>;
  },
};

export const radioInputs = {
  power,
  antennaPower,
  antennas: listOf(antennaNumber, 'antenna numbers from 0 to 3, such as "0, 1"'),
  session: enumeration(['S0', 'S1', 'S2', 'S3']),
  target: choice(['A', 'B'], true),
  q: integer(0, 15),
  dwellTime: integer(1, 60_000),
  outputs: listOf(pinNumber, 'pin numbers from 0 to 31, such as "2, 3"'),
};

/** A bare list of antennas is meant for the first source. */
function checkAntennas(given: unknown): RadioSettings['antennas'] {
  const lists = Object.entries(filled(isRecord(given) ? given : { Source_0: given })).map(([source, list]) => [
    check('a source of antennas', sourceName, source),
    check(`antennas of ${source}`, radioInputs.antennas, list),
  ]);
  return lists.length > 0 ? (Object.fromEntries(lists) as RadioSettings['antennas']) : undefined;
}

/** The settings among the properties, in their proper form. Blank ones are left out. */
export const checkRadioSettings = (given: RadioSettings): RadioSettings =>
  filled(
    Object.fromEntries(
      Object.entries<Input<unknown>>(radioInputs).map(([name, input]) => {
        const value = given[name as keyof RadioSettings];
        return [name, name === 'antennas' ? checkAntennas(value) : checkOptional(name, input, value)];
      }),
    ),
  );

/** The same for a change at run time, where a misspelt name must not pass for success. */
export function checkChanges(given: unknown): RadioSettings {
  const names = Object.keys(radioInputs).join(', ');
  if (!isRecord(given)) throw invalid(`The settings must be an object with any of ${names}.`);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(radioInputs, name));
  if (unknown !== undefined) throw invalid(`${JSON.stringify(unknown)} is not a setting. Use any of ${names}.`);
  const changes = checkRadioSettings(given);
  if (Object.keys(changes).length === 0) throw invalid(`No setting is given. Give any of ${names}.`);
  return changes;
}

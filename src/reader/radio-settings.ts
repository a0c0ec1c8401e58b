// What is set on the reader at each connect. Whatever is left out stays as the reader has it.
import { hasCode, isRefusal, unlessRefused } from '../errors';
import { check, checkOptional, choice, decimal, enumeration, integer, listOf, type Input } from '../input';
import { READ_POINTS, sourceName, SOURCES } from '../protocol/names';
import type { Line } from './link/link';

export interface RadioSettings {
  /** Conducted power in mW. */
  power?: number;
  /** The antennas of each source, such as `{ Source_0: [0, 1] }`. */
  antennas?: Partial<Record<string, number[]>>;
  session?: number;
  target?: 'A' | 'B';
  q?: number;
}

const antennaNumber: Input<number> = enumeration(READ_POINTS);

export const radioInputs = {
  power: decimal(1, 10_000),
  antennas: listOf(antennaNumber, 'antenna numbers from 0 to 3, such as "0, 1"'),
  session: enumeration(['S0', 'S1', 'S2', 'S3']),
  target: choice(['A', 'B'], true),
  q: integer(0, 15),
};

export const checkRadioSettings = (given: RadioSettings): RadioSettings => ({
  power: checkOptional('power', radioInputs.power, given.power),
  antennas: Object.fromEntries(
    Object.entries(given.antennas ?? {}).map(([source, list]) => [
      check('a source of antennas', sourceName, source),
      checkOptional(`antennas of ${source}`, radioInputs.antennas, list),
    ]),
  ),
  session: checkOptional('session', radioInputs.session, given.session),
  target: checkOptional('target', radioInputs.target, given.target),
  q: checkOptional('q', radioInputs.q, given.q),
});

/** Runs a step whose refusal is only worth a warning. */
export async function attempt(what: string, step: Promise<unknown>, warn: (text: string) => void): Promise<void> {
  try {
    await step;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    warn(`The reader refused the setting "${what}" and keeps its own. ${error.message}`);
  }
}

async function setOnEverySource(line: Line, parameter: string, value: number): Promise<void> {
  for (const source of SOURCES) {
    const set = line.command('SetSourceConfig', { source, parameter, value });
    // Not every model has four sources.
    await (source === SOURCES[0] ? set : unlessRefused(set));
  }
}

export async function applyRadioSettings(line: Line, settings: RadioSettings, warn: (text: string) => void) {
  const { power, antennas = {}, session, target, q } = settings;
  if (power !== undefined) {
    await attempt(`power ${power} mW`, line.command('SetPower', { milliwatts: Math.round(power) }), warn);
  }
  for (const [source, wanted] of Object.entries(antennas)) {
    if (!wanted) continue;
    // Add before removing, so that the source is never empty.
    const unwanted = [...READ_POINTS.keys()].filter((antenna) => !wanted.includes(antenna));
    for (const antenna of [...wanted, ...unwanted]) {
      const args = { source, readPoint: READ_POINTS[antenna]! };
      const has = await unlessRefused(line.command('CheckReadPointInSource', args));
      const want = wanted.includes(antenna);
      if (has === want) continue;
      const step = line.command(want ? 'AddReadPointToSource' : 'RemoveReadPointFromSource', args);
      if (want || has) await attempt(`antenna ${antenna} ${want ? 'in' : 'out of'} ${source}`, step, warn);
      else await unlessRefused(step);
    }
  }
  if (session !== undefined) await attempt(`session S${session}`, setOnEverySource(line, 'session', session), warn);
  if (target) await attempt(`target ${target}`, setOnEverySource(line, 'target', target === 'A' ? 0 : 1), warn);
  if (q !== undefined) {
    const step = setOnEverySource(line, 'q', q).catch((error: unknown) => {
      // Older models have one Q for the whole reader.
      if (isRefusal(error) && !hasCode(error, 'BAD_PARAMETER_VALUE')) return line.command('SetQ_EPC_C1G2', { q });
      throw error;
    });
    await attempt(`Q ${q}`, step, warn);
  }
}

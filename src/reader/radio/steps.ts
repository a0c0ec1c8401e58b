// Each radio setting as a step: how it is made, and how it is read back.
import { hasCode, isRefusal, unlessRefused } from '../../errors';
import type { CommandName } from '../../protocol/commands';
import { READ_POINTS, SOURCES } from '../../protocol/names';
import type { Line } from '../link/line';
import type { RadioSettings } from '../radio-settings';
import { powerOf, setPower } from './power';

export interface Step {
  /** Completes "the setting …". */
  what: string;
  /** The part of the settings that it makes. */
  makes: RadioSettings;
  apply(line: Line, warn: (text: string) => void): Promise<unknown>;
  read(line: Line): Promise<unknown>;
  /** The commands after which `read` may rightly give something else. */
  changedBy: CommandName[];
}

export const refusedText = (what: string, error: Error) =>
  `The reader refused the setting "${what}" and keeps its own. ${error.message}`;

/** Runs a command whose refusal is only worth a warning. */
export async function attempt(what: string, command: Promise<unknown>, warn: (text: string) => void): Promise<void> {
  try {
    await command;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    warn(refusedText(what, error));
  }
}

function powerStep(milliwatts: number, antenna?: number): Step {
  const readPoint = antenna === undefined ? undefined : READ_POINTS[antenna];
  const what = `power ${milliwatts} mW${readPoint ? ` on antenna ${antenna}` : ''}`;
  return {
    what,
    makes: antenna === undefined ? { power: milliwatts } : { antennaPower: { [antenna]: milliwatts } },
    async apply(line, warn) {
      const least = await setPower(powerOf(line, readPoint), Math.round(milliwatts));
      if (least !== undefined)
        warn(`The setting "${what}" is below what this model can do. It uses its least, ${least} mW.`);
    },
    read: (line) => powerOf(line, readPoint).get(),
    changedBy: ['SetPower', 'SetReadPointPower'],
  };
}

function antennasStep(source: string, wanted: number[]): Step {
  const has = (line: Line, antenna: number) =>
    unlessRefused(line.command('CheckReadPointInSource', { source, readPoint: READ_POINTS[antenna]! }));
  // Add before removing, so that the source is never empty.
  const order = [...new Set([...wanted, ...READ_POINTS.keys()])];
  return {
    what: `antennas ${wanted.join(', ')} of ${source}`,
    makes: { antennas: { [source]: wanted } },
    async apply(line) {
      let refusal: Error | undefined;
      let hasOne = false;
      for (const antenna of order) {
        const [want, had] = [wanted.includes(antenna), await has(line, antenna)];
        if (!want && !hasOne) break;
        const args = { source, readPoint: READ_POINTS[antenna]! };
        try {
          if (had !== want) await line.set(want ? 'AddReadPointToSource' : 'RemoveReadPointFromSource', args);
          hasOne ||= want;
        } catch (error) {
          if (!isRefusal(error)) throw error;
          if (want || had) refusal ??= error;
        }
      }
      if (refusal) throw refusal;
    },
    async read(line) {
      const answers = [];
      for (const antenna of order) answers.push(await has(line, antenna));
      return answers.join();
    },
    changedBy: ['AddReadPointToSource', 'RemoveReadPointFromSource'],
  };
}

function sourceStep(what: string, makes: RadioSettings, value: number): Step {
  const parameter = Object.keys(makes)[0]!;
  return {
    what,
    makes,
    async apply(line) {
      for (const source of SOURCES) {
        const set = line.set('SetSourceConfig', { source, parameter, value });
        // Not every model has four sources.
        await (source === SOURCES[0] ? set : unlessRefused(set));
      }
    },
    read: (line) => line.command('GetSourceConfig', { parameter }),
    changedBy: ['SetSourceConfig', 'SetQ_EPC_C1G2'],
  };
}

/** Older models have one Q for the whole reader. */
function qStep(q: number): Step {
  const step = sourceStep(`Q ${q}`, { q }, q);
  const orElse = (older: () => Promise<unknown>) => (error: unknown) => {
    if (isRefusal(error) && !hasCode(error, 'BAD_PARAMETER_VALUE')) return older();
    throw error;
  };
  return {
    ...step,
    apply: (line, warn) => step.apply(line, warn).catch(orElse(() => line.set('SetQ_EPC_C1G2', { q }))),
    read: (line) => step.read(line).catch(orElse(() => line.command('GetQ_EPC_C1G2'))),
  };
}

/** The steps for all but the pins, in the order in which they are made. */
export function stepsOf({ power, antennaPower = {}, antennas = {}, session, target, q, dwellTime }: RadioSettings) {
  return [
    power !== undefined && powerStep(power),
    ...Object.entries(antennaPower).map(([antenna, milliwatts]) => powerStep(milliwatts!, Number(antenna))),
    ...Object.entries(antennas).map(([source, wanted]) => antennasStep(source, wanted!)),
    session !== undefined && sourceStep(`session S${session}`, { session }, session),
    target !== undefined && sourceStep(`target ${target}`, { target }, target === 'A' ? 0 : 1),
    q !== undefined && qStep(q),
    dwellTime !== undefined && sourceStep(`dwell time ${dwellTime} ms`, { dwellTime }, dwellTime),
  ].filter((step) => step !== false);
}

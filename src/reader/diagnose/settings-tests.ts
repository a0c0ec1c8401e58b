// Tests that only ask the reader about itself.
import { CONFIG_PARAMETERS, READ_POINTS, ANTENNA_STATES, SOURCES } from '../../protocol/names';
import { prepare } from '../../protocol/codec';
import { hasCode } from '../../errors';
import { refused, resultIn, SOURCE, type Test } from './bench';
import { open, verdict } from './findings';

// prettier-ignore
const QUERIES = [
  'GetPower', 'GetProtocol', 'GetBitRate', 'GetRFRegulation', 'GetRFChannel', 'GetLBTMode', 'GetQ_EPC_C1G2',
  'GetBufferSize',
] as const;
/** An idle reader answers at once, so one that takes longer has lost the command. */
const ANSWER_MS = 2000;

const valueOf = (outcome: unknown) => resultIn(outcome) ?? outcome;
const binary = (register: number) => `0b${register.toString(2)}`;

export const settings: Test = {
  asks: ['queries', 'channels', 'triggerUnit', 'restartResets', 'streamOutlives'],
  async run(bench) {
    const { settings } = bench.known;
    const lacking: string[] = [];
    for (const name of QUERIES) {
      const outcome = await bench.ask(name);
      settings[name] = valueOf(outcome);
      if (refused(outcome)) lacking.push(name);
    }
    for (const parameter of CONFIG_PARAMETERS) {
      settings[parameter] = valueOf(await bench.ask('GetSourceConfig', { source: SOURCE, parameter }));
    }
    const channels = await bench.ask('GetChannels');
    return {
      queries: verdict(lacking.length === 0, lacking.join(', ')),
      channels: verdict(!refused(channels), resultIn(channels)),
      triggerUnit: open(refused(channels) ? 'notTold' : 'disturbs'),
      restartResets: open('disturbs'),
      streamOutlives: open('disturbs'),
    };
  },
};

export const antennas: Test = {
  asks: ['antennasGood', 'allAntennas'],
  async run(bench) {
    const { settings } = bench.known;
    const ports: { readPoint: string; inSource: boolean; state?: string }[] = [];
    const sources = Object.fromEntries(SOURCES.map((source) => [source, [] as string[]]));
    for (const readPoint of READ_POINTS) {
      let exists = false;
      for (const source of SOURCES) {
        const holds = await bench.ask('CheckReadPointInSource', { source, readPoint });
        exists ||= !refused(holds);
        if (holds === true) sources[source]!.push(readPoint);
      }
      const status = await bench.ask('CheckReadPointStatus', { readPoint });
      const state = refused(status) ? undefined : (ANTENNA_STATES[status] ?? String(status));
      if (exists) ports.push({ readPoint, inSource: sources[SOURCE]!.includes(readPoint), state });
    }
    Object.assign(settings, { sources, ports });
    const used = ports.filter(({ inSource, state }) => inSource && state);
    const states = used.map(({ readPoint, state }) => `${readPoint} ${state}`).join(', ');
    const share = `${sources[SOURCE]!.join(', ') || '0'} / ${ports.map(({ readPoint }) => readPoint).join(', ')}`;
    return {
      antennasGood:
        used.length > 0
          ? verdict(
              used.every(({ state }) => state === 'good'),
              states,
            )
          : open('notTold'),
      allAntennas:
        ports.length > 0
          ? verdict(
              ports.every(({ inSource }) => inSource),
              share,
            )
          : open('notTold'),
    };
  },
};

export const pins: Test = {
  asks: ['pinsAreInputs', 'pinsHigh'],
  async run(bench) {
    const [direction, levels] = [await bench.ask('GetIODirection'), await bench.ask('GetIO')];
    Object.assign(bench.known.settings, { GetIODirection: valueOf(direction), GetIO: valueOf(levels) });
    if (refused(direction)) return { pinsAreInputs: open('notTold', resultIn(direction)), pinsHigh: open('notTold') };
    const pinsAreInputs = verdict(direction === 0, `GetIODirection ${binary(direction)}`);
    if (refused(levels)) return { pinsAreInputs, pinsHigh: open('notTold', resultIn(levels)) };
    // No command gives the number of pins, so only those up to the highest that shows are judged.
    const shown = 2 ** (32 - Math.clz32(levels | direction)) - 1;
    const allHigh = (levels & ~direction) !== 0 && (levels | direction) >>> 0 === shown;
    return { pinsAreInputs, pinsHigh: verdict(allHigh, `GetIO ${binary(levels)}`) };
  },
};

export const idleAbort: Test = {
  asks: ['idleAbort'],
  async run({ line }) {
    await line.tryAbort();
    const outcome = await line.raw(prepare('GetFirmwareRelease'), ANSWER_MS).catch((error: unknown) => {
      if (hasCode(error, 'NOT_CONNECTED')) throw error;
      return error;
    });
    // A refusal is an answer too.
    return { idleAbort: verdict(!hasCode(outcome, 'TIMEOUT', 'PROTOCOL_ERROR')) };
  },
};

// The readers that the simulator can be. No physical reader has confirmed these rows: they come from CAEN's manuals and
// from programs that people run. Where nothing is known of a model, it has what is likely of CAEN's readers in general.
import type { CommandName } from '../protocol/commands';

export interface Habits {
  /** What GetReaderInfo gives. */
  name: string;
  antennas: number;
  pins: number;
  /** In mW. */
  power: { min: number; max: number; initial: number };
  /** Commands that it does not know. */
  lacks: readonly CommandName[];
  /** It has notification channels. */
  channels: boolean;

  /** Source_0 holds only antenna 0 until others are added. */
  oneAntenna: boolean;
  /** A stream begins at the first antenna, and stays on each for the source's `dwellTime`. */
  dwells: boolean;
  /** A mask works only with the source's `selected` at 3, and an inventory without a mask finds nothing then. */
  needsSelected: boolean;
  /** In S1 to S3 a tag that has been read falls silent. */
  sessions: boolean;
  /** Power changes the RSSI, and so the range. */
  powerMatters: boolean;

  inputsAfterReset: boolean;
  /** A pin that nothing drives is high. */
  idleHigh: boolean;
  /** GetIO gives 0 for every output. */
  hidesOutputs: boolean;

  /** It refuses an inventory whose mask names a bank. */
  refusesMaskBank: boolean;
  /** It refuses a read, write, lock or kill that chooses its tag by a mask. */
  refusesTagMask: boolean;
  refusesXpc: boolean;
  /** It refuses phase and frequency. */
  refusesPhase: boolean;
  refusesResetSession: boolean;
  /** The read cycle stays at 1, so every stream ends after one round. */
  refusesReadCycle: boolean;

  /** A restart puts the read cycle back to 1. */
  forgetsReadCycle: boolean;
  streamOutlivesClient: boolean;
  /** An AB with no stream to stop costs the next command. */
  harmedByAbort: boolean;

  /** An inventory gives only as many bytes of a TID as the source's `tidLength` says. */
  cutsTid: boolean;
  /** That setting after a restart. */
  tidLength: number;
  /** The share of reads, from 0 to 1, in which the TID is missed. */
  tidMisses: number;
  /** Steps of RSSI in one dB. */
  rssiSteps: number;
  /**
   * An ordinary reply has 16 bits for its length. With more tags than fit, the reader sends those that do (`cut`), all
   * under a length that has overflowed (`wrap`), all under the length 0 (`open`), or an error (`refuse`).
   */
  overflow: 'cut' | 'wrap' | 'open' | 'refuse';
}

const generic: Habits = {
  name: 'SIMULATOR',
  antennas: 4,
  pins: 4,
  power: { min: 10, max: 1400, initial: 500 },
  lacks: [],
  channels: true,
  oneAntenna: false,
  dwells: false,
  needsSelected: false,
  sessions: false,
  powerMatters: false,
  inputsAfterReset: false,
  idleHigh: false,
  hidesOutputs: false,
  refusesMaskBank: false,
  refusesTagMask: false,
  refusesXpc: false,
  refusesPhase: false,
  refusesResetSession: false,
  refusesReadCycle: false,
  forgetsReadCycle: true,
  streamOutlivesClient: true,
  harmedByAbort: false,
  cutsTid: false,
  tidLength: 12,
  tidMisses: 0,
  rssiSteps: 10,
  overflow: 'cut',
};

const physical: Habits = {
  ...generic,
  channels: false,
  oneAntenna: true,
  dwells: true,
  needsSelected: true,
  sessions: true,
  powerMatters: true,
  inputsAfterReset: true,
  idleHigh: true,
  refusesMaskBank: true,
  refusesTagMask: true,
  refusesXpc: true,
  refusesPhase: true,
  refusesResetSession: true,
  cutsTid: true,
  tidMisses: 0.05,
  overflow: 'wrap',
};

export const MODELS = {
  generic,
  proton: { ...physical, name: 'R4320P', power: { min: 14, max: 1400, initial: 800 } },
  ion: { ...physical, name: 'R4301P', pins: 13, tidLength: 8 },
  lepton3: { ...physical, name: 'R3100C', antennas: 2, power: { min: 5, max: 316, initial: 316 } },
  a528: {
    ...physical,
    name: 'A528',
    antennas: 1,
    power: { min: 10, max: 500, initial: 500 },
    lacks: ['SetProtocol'],
    needsSelected: false,
    refusesXpc: false,
    tidLength: 8,
  },
} satisfies Record<string, Habits>;

export type Model = keyof typeof MODELS;
export const MODEL_NAMES = Object.keys(MODELS) as Model[];

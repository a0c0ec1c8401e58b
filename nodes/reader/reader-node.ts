import type { Node } from 'node-red';
import type { CaenError } from '../../src/errors';
import type { ReaderOptions } from '../../src/reader/reader-options';
import type { Reader } from '../../src/reader/reader';
import { SOURCES } from '../../src/protocol/names';
import { Simulator } from '../../src/simulator/simulator';
import { simulatorTransport } from '../../src/simulator/ports';
import type { Values } from '../common/settings';
import type { Monitor } from './monitor';
import type { settings } from './settings';

/** The config node, as flow nodes and routes see it. It has a `reader` or a `problem`. */
export interface ReaderNode extends Node {
  reader?: Reader;
  problem?: CaenError;
  simulator?: Simulator;
  monitor?: Monitor;
  /** Keeps the connection open. Gives the function that lets go of it. */
  hold(): () => Promise<void>;
}

export function optionsOf(values: Values<typeof settings>): ReaderOptions & { simulator?: Simulator } {
  const { transport, session, simModel: model, simTags: tags, simRate: rate, simSeed: seed, simShape: shape } = values;
  const simulator = transport === 'simulator' ? new Simulator({ model, tags, rate, seed, shape }) : undefined;
  const lists = [values.antennas0, values.antennas1, values.antennas2, values.antennas3];
  return {
    ...values,
    simulator,
    transport: simulator && simulatorTransport(simulator),
    antennas: Object.fromEntries(SOURCES.map((source, i) => [source, lists[i]])),
    session: session && Number(session[1]),
    trace: undefined,
  };
}

import type { Node, NodeAPI } from 'node-red';
import type { CaenError } from '../../src/errors';
import type { ReaderOptions } from '../../src/reader/reader-options';
import type { Reader } from '../../src/reader/reader';
import { SOURCES } from '../../src/protocol/names';
import { Simulator } from '../../src/simulator/simulator';
import { simulatorTransport } from '../../src/simulator/ports';
import { pathOf } from '../common/paths';
import type { Values } from '../common/settings';
import type { Monitor } from './monitor';
import type { settings } from './settings';
import type { Recorder } from './survey/recorder';
import type { Survey } from './survey/survey';

/** The config node, as flow nodes and routes see it. It has a `reader` or a `problem`. */
export interface ReaderNode extends Node {
  reader?: Reader;
  problem?: CaenError;
  simulator?: Simulator;
  monitor?: Monitor;
  survey?: Survey;
  recorder?: Recorder;
  values?: Values<typeof settings>;
  /** Inside a subflow, Node-RED keeps here the ID that the node has in the editor. */
  _alias?: string;
  /** Frees the port for as long as the work takes. */
  lend<T>(work: () => Promise<T>): Promise<T>;
  /** Keeps the connection open. Gives the function that lets go of it. */
  hold(): () => Promise<void>;
  /** Keeps the connection open until this work has ended. A deploy waits a moment for it. */
  holdFor<T>(work: Promise<T>): Promise<T>;
}

export function optionsOf(RED: NodeAPI, values: Values<typeof settings>): ReaderOptions & { simulator?: Simulator } {
  const { transport, session, simModel: model, simTags: tags, simRate: rate, simSeed: seed, simShape: shape } = values;
  const recording = values.simRecording && pathOf(RED, values.simRecording);
  const simulator =
    transport === 'simulator' ? new Simulator({ model, tags, rate, seed, shape, recording }) : undefined;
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

// The readers that run in this Node-RED, those inside subflows too, for the nodes and routes that have no link to one.
import { existsSync, realpathSync } from 'node:fs';
import type { Transport } from '../../src/transport/transport';
import type { ReaderNode } from './reader-node';

export const readerNodes = new Set<ReaderNode>();

/** A reader that is defined inside a subflow runs once for each instance, each time under an ID of its own. */
export interface RunningReader {
  id: string;
  /** Its ID in the editor. */
  definition: string;
  name: string;
  /** For an instance, the ID of the flow that it is on. */
  flow: string;
}

export const definitionOf = (node: ReaderNode) => node._alias ?? node.id;

/** One serial port has several paths, such as /dev/ttyUSB0 and its link under /dev/serial. */
const placeOf = ({ kind, address }: Transport) =>
  kind === 'serial' && existsSync(address) ? realpathSync(address) : address.toLowerCase();

/** Those that are connected to this address, or trying. No two simulators share one. */
export const readersAt = (transport: Transport): ReaderNode[] =>
  [...readerNodes].filter(
    ({ reader }) =>
      transport.kind !== 'simulator' &&
      !['closed', 'suspended'].includes(reader!.state) &&
      placeOf(reader!.transport) === placeOf(transport),
  );

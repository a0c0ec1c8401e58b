import type { NodeAPI, NodeMessage } from 'node-red';
import { invalid, messageOf } from '../../src/errors';

/** A property path such as `payload.items[0]`. Gives undefined where any step of it is missing. */
export function property(RED: NodeAPI, msg: NodeMessage, path: string): unknown {
  try {
    return RED.util.getMessageProperty(msg, path);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw invalid(`msg.${path} is not a property name (${messageOf(error)}).`);
  }
}

// The editor's routes. A POST needs write permission, so whatever reaches a reader or a file is one.
import type { Request } from 'express';
import type { NodeAPI } from 'node-red';
import { CaenError, messageOf } from '../../src/errors';
import { isRecord } from '../../src/input';
import type { Known } from './settings';

export const bodyOf = (request: Request): Known => (isRecord(request.body) ? request.body : {});

/** These settings of a dialog, with `${ENV}` filled in as the node `body.id` would have it. */
export function withEnv(RED: NodeAPI, body: Known, names: string[]): Known {
  const node = (typeof body.id === 'string' && RED.nodes.getNode(body.id)) || undefined;
  const resolve = (value: unknown): unknown =>
    typeof value === 'string' && /^\$\{\w+\}$/.test(value)
      ? RED.util.evaluateNodeProperty(value, 'env', node!, {})
      : value;
  return Object.fromEntries(names.map((name) => [name, resolve(body[name])]));
}

/** Gives the function that adds a route under the permissions of this node type. */
export const routeAdder =
  (RED: NodeAPI, type: string) =>
  (method: 'get' | 'post', path: string, answer: (request: Request) => unknown): void => {
    const permission = RED.auth.needsPermission(`${type}.${method === 'get' ? 'read' : 'write'}`);
    RED.httpAdmin[method](`/caen/${path}`, permission, (request, response) => {
      new Promise((resolve) => resolve(answer(request))).then(
        (result) => response.set('Cache-Control', 'no-store').json(result),
        // A reader that fails, or a table that is wrong, is an answer, and no failure of the route.
        (error: unknown) => {
          const code = error instanceof CaenError ? error.code : 'INTERNAL_ERROR';
          response.json({ failure: { code, message: messageOf(error) } });
        },
      );
    });
  };

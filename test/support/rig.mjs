// A simulator on a loopback port, with a record of what reached it.
import { onTestFinished } from 'vitest';
import { Reader, serveTcp, Simulator } from '../../src';

export const EPC = '3074257BF7194E4000001A85';
export const OTHER = '3074257BF7194E4000001A86';
export const SHAPES = ['sdk', 'manual'];

export async function simulated(options, port) {
  const sim = new Simulator({ tags: 0, rate: 500, ...options });
  const server = await serveTcp(sim, port);
  const log = { commands: [], aborts: [], reads: [] };
  sim.on('command', (request) => log.commands.push(request));
  sim.on('abort', (streaming) => log.aborts.push(streaming));
  sim.on('read', ({ id }) => log.reads.push(id));
  onTestFinished(() => (sim.close(), server.close()));
  const sent = (name) => log.commands.filter((request) => request.name === name).map(({ values }) => values);
  return { sim, server, port: server.port, log, sent };
}

export function readerFor(options) {
  const reader = new Reader({ name: 'Dock', timeout: 3000, reconnectDelay: 10, ...options });
  const [states, warnings] = [[], []];
  reader.on('state', (state) => states.push(state)).on('warning', (text) => warnings.push(text));
  onTestFinished(() => reader.close());
  const listen = (streamOptions = {}) => {
    const reads = [];
    const refusals = [];
    const subscription = reader.stream(
      streamOptions,
      (read) => reads.push(read),
      (error) => refusals.push(error),
    );
    return { reads, refusals, subscription };
  };
  return { reader, states, warnings, listen };
}

/** A Reader on a simulator with one tag. `prepare` runs before it connects. */
export async function rig(readerOptions, simulatorOptions, prepare) {
  const far = await simulated(simulatorOptions);
  const tag = far.sim.field.add({ epc: EPC, userSize: 512 });
  await prepare?.(far.sim, far);
  const near = readerFor({ host: '127.0.0.1', port: far.port, ...readerOptions });
  await near.reader.connect();
  return { ...far, ...near, tag };
}

export const failure = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`It did not fail, but gave ${JSON.stringify(value)}`)),
    (error) => error,
  );
export const codeOf = async (promise) => (await failure(promise)).code;
export const NO_REPLY = { reply: () => Buffer.alloc(0) };

// Runs an example, unchanged, in a real Node-RED. Each example has a file in test/project/examples.
import { expect, it, onTestFinished } from 'vitest';
import { MODELS } from '../../src/simulator/models';
import { example, EXAMPLES, startNodeRed, watch } from './node-red.mjs';

export const LONG = { timeout: 25_000 };
export const GTIN = '80614141123458';

/** What a test can see and do of one flow. `suffix` follows the names of its debug nodes. */
function viewOf(red, seen, flows, suffix = '') {
  const named = (name) => flows.find((node) => node.name === name || node.name === name + suffix).id;
  const of = (name) => seen.of(name + suffix);
  onTestFinished(() => expect(of('what went wrong')).toEqual([]));
  const click = async (name) => expect((await red.post(`/inject/${named(name)}`)).status).toBe(200);
  return { ...seen, red, flows, of, named, click };
}

async function started(flows, options) {
  const red = await startNodeRed(options);
  const seen = await watch(red);
  expect((await red.post('/flows', flows)).status).toBe(204);
  await expect.poll(() => red.log.match(/Started flows/g).length).toBe(2);
  return [red, seen];
}

/** `options` are those of `startNodeRed`. The test fails if the debug node "what went wrong" gets a message. */
export const deployed = async (flows, options) => viewOf(...(await started(flows, options)), flows);

/** The simulator's models that have the antennas and pins which a flow sets or uses. */
export function modelsFor(flows) {
  const highest = (type, ...names) => {
    const texts = flows.filter((node) => node.type === type).flatMap((node) => names.map((name) => node[name]));
    return Math.max(-1, ...(texts.join().match(/\d+/g) ?? []));
  };
  const antenna = highest('caen-reader', 'antennas0', 'antennas1', 'antennas2', 'antennas3');
  const pin = Math.max(highest('caen-reader', 'outputs'), highest('caen-gpio', 'pin'));
  return Object.keys(MODELS).filter((model) => antenna < MODELS[model].antennas && pin < MODELS[model].pins);
}

/** A copy of the flow on this model, that can run beside the others. They share a dashboard's pages. */
function copyFor(model, flows) {
  const own = flows.filter(({ type, z }) => z || !type.startsWith('ui-'));
  const ids = new Set(own.map(({ id }) => id));
  const copy = JSON.parse(JSON.stringify(own), (_, value) => (ids.has(value) ? `${value}${model}` : value));
  for (const node of copy) {
    if (node.type === 'caen-reader') node.simModel = model;
    if (node.type === 'debug') node.name += ` on ${model}`;
  }
  return copy;
}

/**
 * Runs `test(view, model)` on all the models for the flow at once, in one Node-RED. `adapt(copy, model)` may change
 * what the copies must not share, such as a file or a topic.
 */
export async function onEachModel(flows, test, { adapt = (copy) => copy, ...options } = {}) {
  const copies = modelsFor(flows).map((model) => [model, adapt(copyFor(model, flows), model)]);
  const shared = flows.filter(({ type, z }) => !z && type.startsWith('ui-'));
  const [red, seen] = await started([...shared, ...copies.flatMap(([, copy]) => copy)], options);
  const failures = [];
  const run = ([model, copy]) =>
    test(viewOf(red, seen, copy, ` on ${model}`), model).catch((error) => {
      error.message = `On the model ${model}: ${error.message}`;
      failures.push(error);
    });
  await Promise.all(copies.map(run));
  if (failures.length > 0) throw new AggregateError(failures);
}

/** A test that is given the flows of the examples with these numbers. */
export function plays(numbers, test) {
  const title = numbers.map((number) => EXAMPLES.find((name) => name.startsWith(number))).join(' and ');
  it(title, () => test(...numbers.map(example)));
}

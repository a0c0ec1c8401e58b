// Runs an example, unchanged, in a real Node-RED. Each example has a file in test/project/examples.
import { expect, it, onTestFinished } from 'vitest';
import { example, EXAMPLES, startNodeRed, watch } from './node-red.mjs';

export const LONG = { timeout: 25_000 };
export const GTIN = '80614141123458';

/** `options` are those of `startNodeRed`. The test fails if the debug node "what went wrong" gets a message. */
export async function deployed(flows, options) {
  const red = await startNodeRed(options);
  const seen = await watch(red);
  expect((await red.post('/flows', flows)).status).toBe(204);
  await expect.poll(() => red.log.match(/Started flows/g).length).toBe(2);
  onTestFinished(() => expect(seen.of('what went wrong')).toEqual([]));
  const named = (name) => flows.find((node) => node.name === name).id;
  return {
    ...seen,
    red,
    named,
    click: async (name) => expect((await red.post(`/inject/${named(name)}`)).status).toBe(200),
  };
}

/** A test that is given the flows of the examples with these numbers. */
export function plays(numbers, test) {
  const title = numbers.map((number) => EXAMPLES.find((name) => name.startsWith(number))).join(' and ');
  it(title, () => test(...numbers.map(example)));
}

// An outbox in node-red-node-test-helper, with the test in the place of the nodes that deliver.
import { expect } from 'vitest';
import { helper, load } from './flow.mjs';

export const OUTBOX = { type: 'caen-outbox', retryAfter: 10, wires: [['out'], ['side'], ['result']] };

export async function outbox(settings) {
  const { id = 'n' } = settings ?? {};
  const flow = await load([
    { ...OUTBOX, ...settings },
    { id: 'result', type: 'helper', wires: [] },
  ]);
  const results = [];
  helper.getNode('result').on('input', (msg) => results.push(msg));

  /** Gives the payload of the action's result, or rejects with its error. */
  async function act(action, more) {
    const asked = Math.random();
    flow.send({ ...more, action, asked }, id);
    const find = () => [...results, ...flow.caught].find((msg) => msg.asked === asked);
    await expect.poll(find).toBeDefined();
    if (find().error) throw new Error(find().error.message);
    expect(find()).not.toHaveProperty('action');
    return find().payload;
  }
  return {
    ...flow,
    act,
    /** An action takes its turn behind the messages, so its result shows that they are stored. */
    async add(...payloads) {
      for (const payload of payloads) flow.send({ payload }, id);
      await act('list');
    },
    answer: (more) => flow.send({ ...flow.out.at(-1), ...more }, id),
  };
}

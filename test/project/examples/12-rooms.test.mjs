import { expect } from 'vitest';
import { LONG, onEachModel, plays } from '../../support/examples.mjs';
import { sleep } from '../../support/scratch.mjs';

plays(['12'], (example) =>
  onEachModel(example, async ({ of, click }) => {
    const events = () => of('where it is').map(({ event, zone }) => `${event} ${zone}`);
    await click('in the store');
    await expect.poll(events, LONG).toEqual(['arrived Store']);
    await click('in the doorway');
    await sleep(4000);
    expect(events()).toHaveLength(1);
    await click('in the workshop');
    await expect.poll(events, LONG).toEqual(['arrived Store', 'moved Workshop']);
  }),
);

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { LONG, onEachModel, plays } from '../../support/examples.mjs';
import { scratchFolder } from '../../support/scratch.mjs';

const CSV = [
  'status,name,identifier,expected,found',
  'missing,Tea,(01)10614141000415,2,0',
  'short,Rice,(01)00614141999996,4,2',
  'unexpected,,(8004)061414117,0,1',
  'found,Soap,(01)80614141123458,3,3',
  '',
].join('\r\n');

plays(['13'], (example) => {
  const folder = scratchFolder();
  const adapt = (copy, model) => copy.map((node) => (node.filename ? { ...node, filename: join(folder, model) } : node));
  return onEachModel(
    example,
    async ({ click, status, flows }, model) => {
      const { id } = flows.find(({ type }) => type === 'caen-count');
      await click('start');
      await expect.poll(() => status[id]?.text, LONG).toBe('5 of 9, 1 unexpected');
      await click('finish');
      await expect.poll(() => readFileSync(join(folder, model), 'utf8')).toBe(CSV);
    },
    { adapt },
  );
});

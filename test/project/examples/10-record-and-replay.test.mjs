import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { GTIN, LONG, onEachModel, plays } from '../../support/examples.mjs';
import { scratchFolder } from '../../support/scratch.mjs';

const PASS = { direction: 'out', count: 4, gtins: { [GTIN]: 3 }, closedBy: 'signal' };

plays(['10'], (example) => {
  const folder = scratchFolder();
  const adapt = (copy, model) => JSON.parse(JSON.stringify(copy).replaceAll('door.jsonl', `${model}.jsonl`));
  async function recordAndPlay({ of, click }, model) {
    await click('1. start recording');
    await click('2. send a pallet');
    await expect.poll(() => of('pass at the door'), LONG).toMatchObject([PASS]);
    await click('3. stop recording');
    await click('4. play it back');
    await expect.poll(() => [of('pass in the replay'), of('played')], LONG).toMatchObject([[PASS], [{}]]);
    const lines = readFileSync(join(folder, `${model}.jsonl`), 'utf8').trim().split('\n').map(JSON.parse);
    const reads = lines.filter(({ epc }) => epc).length;
    expect(of('played')).toMatchObject([{ reads, changes: lines.length - reads }]);
  }
  return onEachModel(example, recordAndPlay, { adapt, settings: { fileWorkingDirectory: folder } });
});

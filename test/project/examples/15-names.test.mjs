import { expect } from 'vitest';
import { deployed, plays } from '../../support/examples.mjs';

plays(['15'], async (flows) => {
  const { of, click } = await deployed(flows);
  await click('place a drill');
  await expect.poll(() => of('topic')).toHaveLength(1);
});

// How a large table affects the event loop, and how soon one that is too large is refused.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { built } from './built.mjs';

const { ItemTable } = built('tables/items');
const { loadTable } = built('tables/table');

/** Its first rows are the tags that the load sends. */
export function tableOf(rows) {
  const rowOf = (_, i) => `3074257BF7194E40${i.toString(16).toUpperCase().padStart(8, '0')},Tool ${i},A${i % 50}`;
  return `EPC,Name,Shelf\n${Array.from({ length: rows }, rowOf).join('\n')}`;
}

export async function tables() {
  const large = Buffer.from(tableOf(200_000));
  const tooLarge = Buffer.from('3074257BF7194E4000001A85\n'.repeat(2_000_000));
  const delays = monitorEventLoopDelay();
  delays.enable();
  let start = performance.now();
  await ItemTable.inSlices('table', await loadTable('table', large, { forNames: true }));
  const [loadMs, stallMs] = [performance.now() - start, delays.max / 1e6];
  delays.disable();
  start = performance.now();
  const refusal = await loadTable('table', tooLarge).catch((error) => error);
  const refusalMs = performance.now() - start;
  return [
    [
      'Longest stall while 200,000 rows are read',
      `${Math.round(stallMs)} ms of ${Math.round(loadMs)} ms`,
      stallMs < 250,
    ],
    ['Refusal of two million rows', `${Math.round(refusalMs)} ms`, /rows/.test(refusal.message) && refusalMs < 1000],
  ];
}

// How long choosing "the only tag" holds up everything else when the field is full. The simulator's share is included.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { built } from './built.mjs';
import { sleep } from './harness.mjs';

const { Reader, Simulator, simulatorTransport } = built('index');
const TAGS = 20_000;

async function longestBlock(tagAt) {
  const simulator = new Simulator({ tags: 0 });
  for (let i = 0; i < TAGS; i++) simulator.field.add(tagAt(i));
  const reader = new Reader({ transport: simulatorTransport(simulator) });
  await reader.connect();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await sleep(10);
  const { message } = await reader.read({ only: true, bank: 'tid' }).catch((error) => error);
  await sleep(10);
  delays.disable();
  await reader.close();
  simulator.close();
  return { ms: delays.max / 1e6, counted: Number(/(\d+) tags/.exec(message)?.[1]) };
}

export async function onlyTag() {
  const blank = (i) => ({ epc: '00'.repeat(12), tid: `E28011602000${i.toString(16).padStart(12, '0').toUpperCase()}` });
  const rows = [];
  for (const [kind, tagAt] of Object.entries({ 'different tags': () => ({}), 'blanks with one EPC': blank })) {
    const { ms, counted } = await longestBlock(tagAt);
    rows.push([
      `Longest block of the event loop while "the only tag" counts 20,000 ${kind}`,
      `${Math.round(ms)} ms, ${counted} counted`,
      ms < 500 && counted === TAGS,
    ]);
  }
  return rows;
}

// The simulator's own measures. Each runs in a process of its own, so that its peak memory is its own.
import { execFile } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { built } from './built.mjs';

const { Reader, Simulator, simulatorTransport } = built('index');
const EPC = '3074257BF7194E4000001A85';

/** Streams until `end` resolves. Gives the count of reads, and the peak memory in MB. */
async function streamed(simulator, end) {
  const reader = new Reader({ transport: simulatorTransport(simulator) });
  await reader.connect();
  let reads = 0;
  reader.stream({}, () => reads++);
  await end();
  await reader.close();
  simulator.close();
  return { reads, peak: Math.round(process.resourceUsage().maxRSS / 1000) };
}

const PARTS = {
  add() {
    const { tagList } = built('../nodes/simulator/tag-list');
    const text = Array.from({ length: 20_000 }, (_, i) => `3074${String(i).padStart(20, '0')}`).join('\n');
    const { field } = new Simulator({ tags: 0 });
    const start = performance.now();
    for (const tag of tagList.parse(text)) field.add(tag);
    const ms = Math.round(performance.now() - start);
    return ['The simulator adds 20,000 tags', `${ms} ms`, ms < 500 && field.size === 20_000];
  },

  async rate() {
    const { reads, peak } = await streamed(new Simulator({ tags: 20_000, rate: 1_000_000 }), () => sleep(10_000));
    return ['The simulator at its top rate', `${peak} MB, ${Math.round(reads / 10)} reads a second`, peak < 300];
  },

  async replay() {
    const folder = mkdtempSync(join(tmpdir(), 'caen-'));
    const [path, count] = [join(folder, 'reads.jsonl'), 1_000_000];
    try {
      await pipeline(function* () {
        for (let i = 0; i < count; i += 100)
          yield `${JSON.stringify({ time: i / 100, epc: EPC, antenna: 0, rssi: -60 })}\n`.repeat(100);
      }, createWriteStream(path));
      const simulator = new Simulator({ tags: 0 });
      const { reads, peak } = await streamed(simulator, () => simulator.play(path).then(() => sleep(100)));
      return ['A replay of a million reads', `${peak} MB, ${count - reads} lost`, peak < 300 && reads === count];
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};

export async function simulator() {
  const rows = [];
  for (const part of Object.keys(PARTS)) {
    const { stdout } = await promisify(execFile)(process.execPath, [import.meta.filename, part]);
    rows.push(JSON.parse(stdout));
  }
  return rows;
}

if (process.argv[1] === import.meta.filename) console.log(JSON.stringify(await PARTS[process.argv[2]]()));

// A large table takes seconds to parse, which would look like silence on every reader's link.
import { once } from 'node:events';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { invalid } from '../errors';
import type { Table, TableOptions } from './builder';
import type { Expected } from './entry';

export interface Job {
  name: string;
  source: string | Uint8Array;
  options: TableOptions;
}

/** The entries come as pieces of JSON, since taking them all at once would itself stall the main thread. */
export type Answer = { table: Omit<Table, 'entries'>; slices: string[] } | { fault: string };

export async function loadInBackground(job: Job): Promise<Table> {
  const worker = new Worker(join(__dirname, 'worker.js'), { workerData: job });
  const [answer] = (await once(worker, 'message')) as [Answer];
  if ('fault' in answer) throw invalid(answer.fault);
  const entries: Expected[] = [];
  for (const slice of answer.slices) {
    entries.push(...(JSON.parse(slice) as Expected[]));
    await nextTurn();
  }
  return { ...answer.table, entries };
}

// Reads one large table in a thread of its own, so that the readers are served meanwhile.
import { parentPort, workerData } from 'node:worker_threads';
import { CaenError } from '../errors';
import type { Answer, Job } from './background';
import { SLICE } from './rows';
import { loadHere } from './table';

async function answer({ name, source, options }: Job): Promise<Answer> {
  try {
    const { entries, ...table } = await loadHere(name, source, options);
    const slices = [];
    for (let at = 0; at < entries.length; at += SLICE) slices.push(JSON.stringify(entries.slice(at, at + SLICE)));
    return { table, slices };
  } catch (error) {
    if (error instanceof CaenError) return { fault: error.message };
    throw error;
  }
}

void answer(workerData as Job).then((result) => parentPort!.postMessage(result));

// A fixed number of rounds, each an ordinary inventory. A stream with a finite read cycle cannot be paused for a
// command without losing count, and in the manual's shape its end cannot be told from its beginning.
import { isRefusal, type CaenError } from '../../errors';
import { check, integer } from '../../input';
import type { TagRead } from '../../tracking/read';
import { sleep } from '../../time';
import type { ReaderCore } from '../core';
import { inventoryRequest, type InventoryOptions } from '../inventory';
import type { Subscription } from './streams';

export const roundCount = integer(1, 1_000_000);
const RETRY_MS = 1000;

export class Rounds implements Subscription {
  listened = 0;
  /** Resolves to true after the last round, and to false if it was stopped first. */
  readonly finished: Promise<boolean>;
  private readonly stopped = new AbortController();
  private readonly proofs = new Set<() => void>();

  constructor(
    private readonly reader: ReaderCore,
    count: number,
    options: InventoryOptions,
    private readonly onRead: (read: TagRead) => void,
    private readonly onRefusal: (error?: CaenError) => void = (error) => error && reader.warn(error.message),
  ) {
    inventoryRequest(options, 0);
    this.finished = this.run(check('rounds', roundCount, count), options);
  }

  get presumed(): number {
    return this.listened;
  }

  prove(callback: () => void): void {
    this.proofs.add(callback);
  }

  stop(): void {
    this.stopped.abort();
  }

  private async run(left: number, options: InventoryOptions): Promise<boolean> {
    const { reader } = this;
    const { signal } = this.stopped;
    let refusal: CaenError | undefined;
    while (left > 0 && !signal.aborted && reader.state !== 'closed') {
      const before = refusal?.code;
      try {
        const reads = await reader.inventory({ ...options, signal }, (ms) => (this.listened += ms));
        if (signal.aborted) break;
        left--;
        refusal = undefined;
        for (const read of reads) reader.guarded(() => this.onRead(read));
        for (const proof of this.proofs) reader.guarded(proof);
        this.proofs.clear();
      } catch (error) {
        // An outage shows in the reader's state, and the rounds go on after it.
        if (isRefusal(error)) refusal = error;
        if (refusal?.code === before) await sleep(RETRY_MS, signal);
      }
      if (refusal?.code !== before) reader.guarded(() => this.onRefusal(refusal));
    }
    return left === 0;
  }
}

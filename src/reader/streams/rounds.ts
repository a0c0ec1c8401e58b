// A fixed number of rounds, each an ordinary inventory. A stream with a finite read cycle cannot be paused for a
// command without losing count, and in the manual's shape its end cannot be told from its beginning.
import type { CaenError } from '../../errors';
import { check, integer } from '../../input';
import type { TagRead } from '../../tracking/read';
import type { ReaderCore } from '../core';
import type { InventoryOptions } from '../inventory';
import type { Task } from '../link/background';
import { ListeningClock } from './clock';
import type { Subscription } from './streams';

export const roundCount = integer(1, 1_000_000);

export class Rounds implements Subscription {
  /** Resolves to true after the last round, and to false if it was stopped first. */
  readonly finished: Promise<boolean>;
  private readonly clock = new ListeningClock();
  private readonly task: Task;
  private left: number;
  private state: 'running' | 'over' = 'running';
  private resolve!: (complete: boolean) => void;

  /** `onRefusal` gets whatever makes the rounds fail, and no error once they work again. */
  constructor(
    private readonly reader: ReaderCore,
    count: number,
    options: InventoryOptions,
    onRead: (read: TagRead) => void,
    onRefusal: (error?: CaenError) => void = (error) => error && reader.warn(error.message),
  ) {
    const round = reader.reads.planRound(options);
    this.left = check('rounds', roundCount, count);
    this.finished = new Promise((resolve) => (this.resolve = resolve));
    this.task = reader.background.add({
      urgency: 'command',
      retry: [250, 1000],
      report: onRefusal,
      run: async (line) => {
        const { reads, listened } = await round(line);
        if (this.state === 'over') return;
        this.left--;
        this.clock.credit(listened);
        for (const read of reads) reader.guarded(() => onRead(read));
        if (this.left > 0) this.task.runIn(0);
        // After the task has reported that it works again.
        else setImmediate(() => this.stop());
      },
    });
    this.task.runIn(0);
    reader.on('state', this.stopIfClosed);
    this.stopIfClosed();
  }

  get listened(): number {
    return this.clock.proven;
  }

  get presumed(): number {
    return this.clock.proven;
  }

  prove(callback: () => void): void {
    this.clock.prove(() => this.reader.guarded(callback));
  }

  stop(): void {
    this.state = 'over';
    this.task.cancel();
    this.reader.off('state', this.stopIfClosed);
    this.resolve(this.left === 0);
  }

  private readonly stopIfClosed = () => {
    if (this.reader.state === 'closed') this.stop();
  };
}

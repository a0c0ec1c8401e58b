// The Reader's own work: pulse ends, pin polls, rounds, channel set-up and the check of its settings. It goes ahead of
// the queue, has no limit, waits through outages, and is tried again until it succeeds.
import { hasCode, isRefusal, type CaenError } from '../../errors';
import { now } from '../../time';
import type { Line } from './line';

/**
 * When a task that is due may stop a running stream, the most urgent first:
 * - `now`: at once.
 * - `command`: when a queued command may.
 * - `poll`: after every antenna has had its turn, since it comes again and again.
 * - `pause`: never. It waits until the stream stops for another reason.
 */
const URGENCIES = ['now', 'command', 'poll', 'pause'] as const;
export type Urgency = (typeof URGENCIES)[number];

export interface Work {
  urgency: Urgency;
  run(line: Line): Promise<void>;
  /** It fails, in another way than was last reported. With no error, it works again. */
  report?(error?: CaenError): void;
  /** The first and the longest wait after a failure, in ms. Each wait is twice the last. */
  retry?: readonly [first: number, longest: number];
}

export interface BackgroundContext {
  /** Something is due at another time than before. */
  changed(): void;
  /** Gives any failure as the Reader reports it. */
  named(error: unknown): CaenError;
  guarded(handler: () => void): void;
}

const RETRY = [250, 5000] as const;

/** One lost reply is no news, and neither is the start of an outage, which the Reader's state shows. */
export const isNews = (error: unknown, failures: number) =>
  failures > 1 || isRefusal(error) || !hasCode(error, 'TIMEOUT', 'NOT_CONNECTED', 'OUTCOME_UNKNOWN');

export class Task {
  #dueAt = Infinity;
  #urgency: Urgency;
  private failures = 0;
  private reported?: string;

  constructor(
    private readonly work: Work,
    private readonly all: Set<Task>,
    private readonly context: BackgroundContext,
  ) {
    this.#urgency = work.urgency;
    all.add(this);
  }

  get dueAt(): number {
    return this.#dueAt;
  }

  get urgency(): Urgency {
    return this.#urgency;
  }

  /** Asks for one run. Of several requests the earliest and the most urgent count. */
  runIn(ms: number, urgency = this.work.urgency): this {
    const moreUrgent = URGENCIES.indexOf(urgency) < URGENCIES.indexOf(this.#urgency);
    if (this.#dueAt === Infinity || moreUrgent) this.#urgency = urgency;
    this.#dueAt = Math.min(this.#dueAt, now() + ms);
    this.context.changed();
    return this;
  }

  /** It never runs or reports again. */
  cancel(): void {
    this.all.delete(this);
  }

  async run(line: Line): Promise<void> {
    const urgency = this.#urgency;
    this.#dueAt = Infinity;
    try {
      await this.work.run(line);
      this.failures = 0;
      this.report();
    } catch (error) {
      const [first, longest] = this.work.retry ?? RETRY;
      this.runIn(Math.min(longest, first * 2 ** this.failures++), urgency);
      if (isNews(error, this.failures)) this.report(this.context.named(error));
    }
  }

  private report(error?: CaenError): void {
    if (error?.code === this.reported || !this.all.has(this)) return;
    this.reported = error?.code;
    this.context.guarded(() => this.work.report?.(error));
  }
}

export class Background {
  private readonly tasks = new Set<Task>();

  constructor(private readonly context: BackgroundContext) {}

  /** The task does nothing until `runIn`. */
  add(work: Work): Task {
    return new Task(work, this.tasks, this.context);
  }

  /** Runs it until it has succeeded once. Gives undefined if the signal comes first. */
  once<T>(work: (line: Line) => Promise<T>, signal: AbortSignal, urgency: Urgency = 'command'): Promise<T | undefined> {
    return new Promise((resolve) => {
      const end = (result?: T) => {
        task.cancel();
        signal.removeEventListener('abort', giveUp);
        resolve(result);
      };
      const giveUp = () => end();
      const task = this.add({ urgency, run: (line) => work(line).then(end) }).runIn(0);
      signal.addEventListener('abort', giveUp);
      if (signal.aborted) giveUp();
    });
  }

  /** When the first task is due, of this urgency or of any. */
  dueAt(urgency?: Urgency): number {
    let first = Infinity;
    for (const task of this.tasks) if (!urgency || task.urgency === urgency) first = Math.min(first, task.dueAt);
    return first;
  }

  /** Runs each task that is due once, the most urgent first, for as long as `goOn` holds. */
  async runDue(line: Line, goOn: () => boolean, only?: Urgency): Promise<void> {
    const done = new Set<Task>();
    while (goOn()) {
      const due = [...this.tasks].filter((task) => task.dueAt <= now() && !done.has(task));
      const [task] = (only ? [only] : URGENCIES).flatMap((urgency) => due.filter((each) => each.urgency === urgency));
      if (!task) return;
      done.add(task);
      await task.run(line);
    }
  }
}

// Jobs that wait for the line. None waits for ever, and none that has expired is ever sent.
import { CaenError } from '../../errors';
import { now } from '../../time';
import type { Line } from './line';

export interface JobOptions {
  /** Withdraws the job while it still waits. One that has begun runs to its end. */
  signal?: AbortSignal;
  /** How long it may wait behind other jobs, in ms. */
  maxWait?: number;
}

interface Job extends JobOptions {
  since: number;
  run(line: Line): Promise<void>;
  reject(error: CaenError): void;
}

const MAX_WAIT_MS = 30_000;

export class JobQueue {
  private jobs: Job[] = [];
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly limit: number,
    private readonly timeout: number,
    /** Why nothing can be sent now, or undefined while the link is up. */
    private readonly outage: () => string | undefined,
  ) {}

  get depth(): number {
    return this.jobs.length;
  }

  add<T>(work: (line: Line) => Promise<T>, { signal, maxWait }: JobOptions = {}): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.jobs.length >= this.limit) {
        const advice = 'Nothing was sent. Send messages more slowly, for example through a delay node.';
        throw new CaenError('QUEUE_FULL', `${this.limit} commands are already waiting. ${advice}`);
      }
      const run = (line: Line) => (async () => work(line))().then(resolve, reject);
      this.jobs.push({ since: now(), signal, maxWait, run, reject });
      this.timer ??= setInterval(() => this.sweep(), Math.min(this.timeout / 4, 100));
    });
  }

  take(): Job | undefined {
    let job;
    do job = this.jobs.shift();
    while (job && this.expire(job));
    return job;
  }

  sweep(): void {
    this.jobs = this.jobs.filter((job) => !this.expire(job));
    if (this.jobs.length > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  rejectAll(error: CaenError): void {
    for (const job of this.jobs.splice(0)) job.reject(error);
    this.sweep();
  }

  private expire(job: Job): boolean {
    const waited = now() - job.since;
    const outage = waited >= this.timeout && this.outage();
    const maxWait = job.maxWait ?? Math.max(MAX_WAIT_MS, 3 * this.timeout);
    if (job.signal?.aborted) job.reject(withdrawn());
    else if (outage) job.reject(new CaenError('NOT_CONNECTED', `Not connected, so nothing was sent. ${outage}`));
    else if (waited >= maxWait) {
      const advice = 'Nothing was sent. Send messages more slowly.';
      job.reject(new CaenError('TIMEOUT', `The reader was busy with other commands for ${maxWait} ms. ${advice}`));
    } else return false;
    return true;
  }
}

export const withdrawn = () =>
  new CaenError('NOT_CONNECTED', 'It was stopped while the command waited, so nothing was sent. Send it again.');

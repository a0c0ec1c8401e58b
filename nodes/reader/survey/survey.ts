// A continuous inventory for the sidebar alone. Its reads reach the monitor as all reads do, and no flow.
import type { CaenError } from '../../../src/errors';
import type { Reader } from '../../../src/reader/reader';
import { Lease } from './lease';

export class Survey {
  /** Why the reader does not take the inventory. */
  refusal?: CaenError;
  private readonly lease = new Lease(() => this.stop());
  private run?: { source: string; end(): void };

  constructor(
    private readonly reader: Reader,
    private readonly hold: () => () => Promise<void>,
  ) {}

  /** Starts it, or keeps it going for a few more seconds. */
  keep(source = 'Source_0'): void {
    if (this.run?.source !== source) {
      // Held first, so that a change of source does not close the connection.
      const release = this.hold();
      this.stop();
      const stream = this.reader.stream(
        { source },
        () => undefined,
        (error) => (this.refusal = error),
      );
      const end = () => {
        stream.stop();
        void release();
      };
      this.run = { source, end };
    }
    this.lease.renew();
  }

  stop(): void {
    this.lease.cancel();
    this.run?.end();
    this.run = this.refusal = undefined;
  }
}

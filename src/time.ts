import { setTimeout as delay } from 'node:timers/promises';

/** A clock that never steps, in ms. */
export const now = () => performance.now();

/** Ends early, and quietly, on the signal. */
export const sleep = (ms: number, signal?: AbortSignal) => delay(ms, undefined, { signal }).catch(() => undefined);

/** Waits for the promise to settle either way, but no longer than `ms`. */
export const within = (ms: number, promise: Promise<unknown>) =>
  new Promise<void>((resolve) => {
    const limit = setTimeout(resolve, ms);
    const end = () => resolve(clearTimeout(limit));
    promise.then(end, end);
  });

/** Lets one loop sleep until there is something to look at. */
export class Bell {
  private wake?: () => void;

  readonly ring = (): void => this.wake?.();

  wait(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (this.wake = () => {
        clearTimeout(timer);
        if (this.wake === wake) this.wake = undefined;
        resolve();
      });
      // Input is read between a timer and an immediate, so a process that was busy does not mistake that for silence.
      const timer = ms === Infinity ? undefined : setTimeout(() => setImmediate(wake), Math.ceil(ms));
    });
  }
}

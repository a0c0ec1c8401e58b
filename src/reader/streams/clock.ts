// How long the reader has listened for one stream. A pulled cable is as silent as an empty field, so time counts only
// once the reader has shown afterwards that it was still there.
import { now } from '../../time';

/**
 * - `idle`: no stream runs.
 * - `listening`: anything that the reader says proves the time before it.
 * - `stopping`: the stream may have died earlier, so an answer to a command proves nothing.
 */
type Phase = { name: 'idle' } | { name: 'listening'; since: number } | { name: 'stopping'; unproven: number };

export class ListeningClock {
  #proven = 0;
  private phase: Phase = { name: 'idle' };
  private readonly proofs = new Set<() => void>();

  get proven(): number {
    return this.#proven;
  }

  /** Listening time, on trust that the link is still there. */
  get presumed(): number {
    return this.#proven + this.unproven;
  }

  get awaitsProof(): boolean {
    return this.proofs.size > 0;
  }

  /** Calls back when more time has been proven. */
  prove(callback: () => void): void {
    this.proofs.add(callback);
  }

  start(): void {
    this.phase = { name: 'listening', since: now() };
  }

  stop(): void {
    this.phase = { name: 'stopping', unproven: this.unproven };
  }

  /** The turn is over. The time that is not yet proven counts only if the stream is known to have lasted. */
  end(lasted: boolean): void {
    const { unproven } = this;
    this.phase = { name: 'idle' };
    if (lasted) this.credit(unproven);
  }

  heard(at: number): void {
    const { phase } = this;
    if (phase.name !== 'listening' || at <= phase.since) return;
    this.credit(at - phase.since);
    phase.since = at;
  }

  credit(listened: number): void {
    if (listened === 0) return;
    this.#proven += listened;
    // Clearing even an empty Set leaves garbage that only a full collection frees, and this runs for every chunk.
    if (this.proofs.size === 0) return;
    // After the chunk at hand, whose reads belong to the time that it proves.
    for (const proof of this.proofs) queueMicrotask(proof);
    this.proofs.clear();
  }

  private get unproven(): number {
    const { phase } = this;
    return phase.name === 'listening' ? now() - phase.since : phase.name === 'stopping' ? phase.unproven : 0;
  }
}

/** A sidebar asks twice a second, and about once a second while its browser tab is behind another. */
const LEASE_MS = 5000;

/** Ends something when a sidebar stops asking for it. A browser that is closed, or loses its network, says no goodbye. */
export class Lease {
  private timer?: NodeJS.Timeout;

  constructor(private readonly lapsed: () => void) {}

  get held(): boolean {
    return this.timer !== undefined;
  }

  renew(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.lapsed, LEASE_MS).unref();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}

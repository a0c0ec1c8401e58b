// What both ways of parting passes work on.
import type { Trail } from './trail';
import type { Visit } from './visit';

export interface PortalOptions {
  /** What makes a pass: tags that go through together, or a signal such as a light barrier's. */
  trigger: 'read' | 'signal';
  /** By read, a pass closes when no tag has gone through for this long. */
  quietTime: number;
  maxDuration: number;
  /** How long a pass stays open after its signal has ended. */
  closeDelay: number;
  /** A tag whose level has been steady for this long is parked. With 0, none is. */
  parkedAfter: number;
  outer: number[];
  inner: number[];
}

export const PORTAL_DEFAULTS: PortalOptions = {
  trigger: 'read',
  quietTime: 2000,
  maxDuration: 60_000,
  closeDelay: 0,
  parkedAfter: 10_000,
  outer: [],
  inner: [],
};

export type ClosedBy = 'quiet' | 'signal' | 'maxDuration' | 'outage';

/** A pass, before it is put into words. */
export interface Verdict {
  start: number;
  end: number;
  closedBy: ClosedBy;
  members: Visit[];
  /** The other tags that were heard. */
  others: Visit[];
}

export interface Door {
  readonly options: PortalOptions;
  /** By row. A row that is free has none. */
  readonly trails: (Trail | undefined)[];
  /** Whether it has outer and inner antennas. Without them, no tag can show that it crossed. */
  readonly hasSides: boolean;
  /** A tag that was first heard by this time may have been there all along: the reader had only just begun to listen. */
  readonly unseenBy: number;
  close(verdict: Verdict): void;
}

/** How far back the approach of a tag is looked for, before a signal or before it was seen to stir. */
export const APPROACH_MS = 4000;
/** The least step of time, in ms. */
export const INSTANT_MS = 1e-3;
/** Tags are looked at this often. */
export const STEP_MS = 250;

export const heardSince = ({ trails }: Door, from: number) =>
  trails.filter((trail): trail is Trail => trail !== undefined && trail.seenAt >= from);

/** Just after the reads that an earlier pass took. */
export const unreported = (trail: Trail, from: number) => Math.max(from, trail.reportedAt + INSTANT_MS);

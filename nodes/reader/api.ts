// What the editor's routes answer. Both sides import these types.
import type { State } from '../../src/reader/link/connection';
import type { Stats } from '../../src/reader/core';
import type { ReaderInfo } from '../../src/reader/link/handshake';

/** How one antenna has heard one tag in the last half minute. Levels are in dBm, and absent where reads have no RSSI. */
export interface Signal {
  antenna?: number;
  least?: number;
  usual?: number;
  greatest?: number;
  /** The mean of the last second in which it was heard. */
  latest?: number;
  lastSeen: number;
  /** Reads a second. */
  rate: number;
  /** The mean of each second, oldest first, and null for a second with none. Only the tags in view have it. */
  plot?: (number | null)[];
}

export interface LiveTag {
  epc: string;
  /** Its text, its GS1 element string, or else its URI. */
  identity?: string;
  /** The cells of its row in a table of items. */
  name?: string;
  /** Known where a node asks for the TID. */
  chip?: string;
  source: string;
  antenna?: number;
  rssi?: number;
  count: number;
  lastSeen: number;
  signals?: Signal[];
}

export interface LiveQuery {
  since: number;
  /** A long list comes in several parts, one with each answer. */
  part: number;
  parts: number;
  /** Asks for `signals`, of the reads after this time. */
  signalsFrom?: number;
  /** The EPCs on the screen. They are in every answer. */
  inView: string[];
}

export interface Live {
  state: State;
  error?: string;
  info?: ReaderInfo;
  stats: Stats;
  streaming: boolean;
  /** The runtime's clock, against which `lastSeen` is measured. */
  time: number;
  /** Give it back as `since` to get only what has changed. */
  cursor: number;
  tags: LiveTag[];
  /** How many tags all parts have together. */
  total: number;
  /** When this list was begun. It changes with a deploy, and when no sidebar has asked for a while. */
  begun: number;
  /** The Gen2 session, where the reader's settings name one. */
  session?: number;
}

export interface Recorded {
  file: string;
  reads: number;
  changes: number;
  /** In ms. */
  duration: number;
  /** Why it is over. */
  ended?: 'stopped' | 'left' | 'full' | 'deployed' | 'failed';
  error?: string;
}

export type Banks = Record<string, { hex: string } | { error: string }>;

export const MAX_LIVE_TAGS = 10_000;
export const MAX_IN_VIEW = 60;
export const SIGNAL_SECONDS = 30;

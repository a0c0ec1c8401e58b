// What the editor's routes answer. Both sides import these types.
import type { State } from '../../src/reader/link/connection';
import type { Stats } from '../../src/reader/core';
import type { ReaderInfo } from '../../src/reader/link/handshake';

export interface LiveTag {
  epc: string;
  /** Its text, its GS1 element string, or else its URI. */
  identity?: string;
  /** The cells of its row in a table of items. */
  name?: string;
  source: string;
  antenna?: number;
  rssi?: number;
  count: number;
  lastSeen: number;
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
}

export type Banks = Record<string, { hex: string } | { error: string }>;

export const MAX_LIVE_TAGS = 10_000;

import { choice, decimal, integer } from '../input';
import type { ReportLayout } from '../protocol/notifications';
import { MODEL_NAMES, type Habits, type Model } from './models';
import type { Recording } from './recording/recording';

export interface SimulatorOptions {
  /** The reader that it is, with that model's limits and habits. */
  model?: Model;
  /** Changes single limits or habits of the model. */
  habits?: Partial<Habits>;
  seed?: number;
  /** How many tags it starts with. */
  tags?: number;
  /** It plays this once, from the first inventory, and starts with no tags of its own. */
  recording?: Recording;
  /** Reads a second in a continuous inventory. */
  rate?: number;
  /** `sdk` ends a stream with a ResultCode. `manual` begins it with one, and ends it in silence. */
  shape?: 'sdk' | 'manual';
  /** With false it has no notification channels, like the newer models. */
  channels?: boolean;
  layout?: ReportLayout;
  info?: { model?: string; serial?: string; firmware?: string };
}

export const SIMULATOR_DEFAULTS = { model: 'generic', seed: 1, tags: 8, rate: 100, shape: 'sdk' } as const;
export const simulatorInputs = {
  model: choice(MODEL_NAMES),
  seed: integer(0, 0xffffffff),
  tags: integer(0, 100_000),
  rate: decimal(0.1, 1_000_000),
  shape: choice(['sdk', 'manual']),
};

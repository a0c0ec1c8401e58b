// What the node does beside the protocol's commands.
import { invalid } from '../../src/errors';
import { filled, isBlank, isRecord } from '../../src/input';
import type { Reader } from '../../src/reader/reader';
import { reportOf } from '../../src/reader/trial';
import type { Known } from '../common/settings';
import type { Action } from './settings';

interface Given {
  payload: unknown;
  /** What was typed in the dialog for this action. */
  typed: Known;
  signal: AbortSignal;
}

/** A bare value is the power, so that a slider wires straight in. A tag read that sets the node off holds no settings. */
function radioSettingsIn({ payload, typed }: Given): Known {
  const own = filled(typed);
  const isBare = !isRecord(payload) && !isBlank(payload) && Object.keys(own).length === 0;
  const settings = { ...(isBare ? { power: payload } : isRecord(payload) && !('epc' in payload) && payload), ...own };
  if (Object.keys(settings).length > 0) return settings;
  throw invalid('payload has no settings. Give an object such as { "power": 500 }, or type them in the node.');
}

export const ACTIONS: Record<Action, (reader: Reader, given: Given) => unknown> = {
  connect: (reader) => reader.connect(),
  disconnect: (reader) => reader.disconnect().then(() => null),
  health: reportOf,
  stats: ({ name, state, error, stats }) => ({ reader: name, state, ...(error && { error: error.message }), ...stats }),
  configure: (reader, given) => reader.configure(radioSettingsIn(given), { signal: given.signal }),
  diagnose: (reader, { signal }) => reader.diagnose({ signal }),
};

// From the words of a log to its samples. Entries follow each other with no marks, so the settings must tell them apart.
import { hexOf } from '../../protocol/frames';
import { timeAt, valueOf, type Layout, type LoggerState } from './logger-state';
import type { Quantity } from './models';
import type { Flag, Reading, Sample } from './result';

/** A logger's clock may have been set to local time, but a sample later than this is none. */
const AHEAD_MS = 86_400_000;

export interface LogPlan {
  quantity: Quantity;
  /** Undefined where the bins store unlike things. */
  layout?: Layout;
  /** How many registers hold the log. */
  size: number;
  isCut: boolean;
}

const sizeOf = ({ values, times }: Layout) => (values ? 1 : 0) + (times ? 2 : 0);

export function planLog(state: LoggerState, quantity: Quantity): LogPlan {
  const storing = state.binsOf(quantity).filter((bin) => sizeOf(bin) > 0);
  const sizes = new Set(storing.map(sizeOf));
  const layout = sizes.size === 1 ? storing[0] : undefined;
  const entry = Math.max(1, ...sizes);
  const room = quantity.log[1] - quantity.log[0] + 1;
  // The count decides where the log ends, since an unused word looks like half of a time.
  const wanted = state.word(quantity.count) * entry;
  const size = Math.min(wanted, layout ? room - (room % entry) : room);
  return { quantity, layout, size, isCut: layout !== undefined && size < wanted };
}

function samplesOf(state: LoggerState, quantity: Quantity, layout: Layout, words: Buffer): Sample[] {
  const [started, interval] = [state.started, state.intervalOf(quantity)];
  const step = sizeOf(layout) * 2;
  return Array.from({ length: words.length / step }, (_, i) => {
    const counted = started !== undefined && interval !== undefined ? started + i * interval : undefined;
    const time = layout.times ? timeAt(words, i * step + (layout.values ? 2 : 0)) : counted;
    const { value, flags } = valueOf(layout.values ? words.readUInt16BE(i * step) : 0xffff, quantity);
    if (time === undefined) flags.push('noTimes');
    return { time: time ?? null, [quantity.field]: value, ...(flags.length > 0 && { flags }) };
  });
}

/** The flags are those of the log: the last value of a logger that has stopped is old, but its log is sound. */
export function decodeLogs(state: LoggerState, logs: [LogPlan, Buffer][]): Pick<Reading, 'samples' | 'raw' | 'flags'> {
  const samples: Sample[] = [];
  const flags = new Set<Flag>();
  let raw: Reading['raw'];
  for (const [{ quantity, layout, isCut }, words] of logs) {
    if (words.length === 0) continue;
    if (!layout) {
      raw = { ...raw, [quantity.field]: hexOf(words) };
      flags.add('mixedLog');
      continue;
    }
    const own = samplesOf(state, quantity, layout, words);
    if (isCut) flags.add('countTooHigh');
    const isAhead = own.some(({ time }) => time !== null && time > Date.now() + AHEAD_MS);
    if (isAhead || (!layout.times && state.startIsDoubtful)) flags.add('doubtfulTimes');
    for (const flag of own.flatMap((sample) => sample.flags ?? [])) flags.add(flag);
    samples.push(...own);
  }
  return { samples, ...(raw && { raw }), flags: [...flags] };
}

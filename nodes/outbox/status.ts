import type { NodeAPI, NodeStatus } from 'node-red';
import { NO_ANSWER } from '../../src/store/outbox/courier';
import type { Outbox } from './actions';

const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

/** In the largest unit of which there are two, or nothing for a moment. */
function ageOf(RED: NodeAPI, ms: number): string | undefined {
  const unit = UNITS.find(([, length]) => ms >= 2 * length);
  return unit && RED._(`age.${unit[0]}`, { number: Math.floor(ms / unit[1]) });
}

/** Such as "12 waiting, 3 min, 1 refused, HTTP 503". */
export function statusOf({
  RED,
  queue,
  courier: { current, failure, lastFailure },
}: Outbox): [string, NodeStatus['fill']] {
  const { waiting, refused } = queue.totals;
  const full = waiting + refused >= queue.limit;
  const parts = [
    full && RED._('status.full'),
    waiting > 0 && RED._('status.waiting', { number: waiting }),
    current && ageOf(RED, Date.now() - current.time),
    refused > 0 && RED._('status.refused', { number: refused }),
  ].filter(Boolean);
  const reason = (failure ?? (refused > 0 ? lastFailure : undefined))?.reason;
  if (reason) parts.push(reason === NO_ANSWER ? RED._('status.noAnswer') : reason);
  const fill = failure || full || refused > 0 ? 'red' : waiting > 0 ? 'blue' : 'green';
  return [parts.join(', ') || RED._('status.empty'), fill];
}

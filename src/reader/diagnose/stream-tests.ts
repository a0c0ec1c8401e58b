// The test of a continuous inventory.
import { Flag } from '../../protocol/attributes';
import { prepare } from '../../protocol/codec';
import type { TagRecord } from '../../protocol/records';
import { SOURCE, type Test } from './bench';
import { open, verdict, type Answer } from './findings';

const STREAM_MS = 300;
/** Long enough to go round four antennas at the usual dwell time. */
const DWELL_TEST_MS = 1000;

/** It dwells if it reads a tag again before it moves on. One that does not reads each tag once a visit. */
function dwelling(records: TagRecord[], readPoints: Set<string | undefined>, dwellTime: unknown): Answer {
  if (readPoints.size < 2 || records.length === 0) return open('needsTwoAntennas');
  const first = records[0]!.readPoint;
  const moved = records.findIndex(({ readPoint }) => readPoint !== first);
  const visit = moved < 0 ? records : records.slice(0, moved);
  const stays = new Set(visit.map(({ id }) => id)).size < visit.length;
  return verdict(
    stays && first === [...readPoints].sort()[0],
    `${first}: ${visit.length}, dwellTime ${String(dwellTime)}`,
  );
}

export const stream: Test = {
  asks: ['readCycle', 'sdkShape', 'dwells'],
  run: (bench) =>
    bench.with({ readCycle: 0 }, async (missed) => {
      if (missed.includes('readCycle')) {
        return { readCycle: verdict(false), sdkShape: open('notTold'), dwells: open('notTold') };
      }
      const { readPoints, settings } = bench.known;
      const request = prepare('InventoryTag', { source: SOURCE, flags: Flag.framed | Flag.continuous });
      const { shape, records, result } = await bench.line.tryStream(
        request,
        readPoints.size > 1 ? DWELL_TEST_MS : STREAM_MS,
      );
      const failed = result ? open('failed', `result ${result}`) : undefined;
      return {
        readCycle: verdict(true),
        sdkShape: failed ?? verdict(shape === 'sdk'),
        dwells: failed ?? dwelling(records, readPoints, settings.dwellTime),
      };
    }),
};

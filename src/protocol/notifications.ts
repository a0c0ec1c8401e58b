// What a reader sends to a channel's address.
import { CaenError } from '../errors';
import { Cursor } from './field';
import { encodeFrame, numberAvp, REPLY, resultAvp, type Frame } from './frames';
import type { TagRecord } from './records';
import { advancedRecords, reportRecords } from './reply-fields';

const LAYOUTS = {
  ReportBuffer: { code: 0x75, records: reportRecords },
  AdvancedReportBuffer: { code: 0x63, records: advancedRecords },
};
const KILL_TYPES = [0x0000, 0x005a];

export type ReportLayout = keyof typeof LAYOUTS;

/** The records of a report, or `kill` where the reader closes the channel. */
export function decodeNotification(frame: Frame): TagRecord[] | 'kill' {
  const layout = Object.values(LAYOUTS).find(({ code }) => code === frame.command);
  if (!layout) throw new CaenError('PROTOCOL_ERROR', 'it is not a report');
  if (frame.avps.some((avp) => KILL_TYPES.includes(avp.type) && avp.value.length === 2)) return 'kill';
  return layout.records.read(new Cursor(frame.avps)).tags;
}

export function encodeNotification(layout: ReportLayout, tags: TagRecord[] | 'kill'): Buffer {
  const { code, records } = LAYOUTS[layout];
  return encodeFrame(
    REPLY,
    0,
    code,
    tags === 'kill' ? [numberAvp(0, 2, 0)] : [...records.write({ tags }), resultAvp(0)],
  );
}

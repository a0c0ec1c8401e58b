/** Totals since the Reader was made. */
export class Counters {
  reads = 0;
  commands = 0;
  retries = 0;
  timeouts = 0;
  reconnects = 0;
  /** Stretches of bytes that were dropped as broken, each a record, a frame or noise. */
  droppedRecords = 0;
  /** Replies that came late or twice. */
  strayReplies = 0;
}

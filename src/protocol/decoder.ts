// Everything that a reader sends, decoded as it arrives. It has no timers: its owner calls `settle` after a silence.
import { Attribute as A } from './attributes';
import { AVP_HEADER_SIZE, decodeFrame, HEADER_SIZE, u16, type Frame } from './frames';
import { isRecordHead, KEEP_ALIVE_TYPE, MAX_BARE_AVP_SIZE, RecordParser, type TagRecord } from './records';

export interface DecoderSink {
  /** An ordinary reply or a notification. */
  frame(frame: Frame): void;
  /** An open-ended reply begins. */
  open(id: number, command: number): void;
  record(record: TagRecord): void;
  keepAlive(): void;
  /** A bare ResultCode. */
  result(code: number): void;
  /** Bytes were dropped. `id` is given where they began as a frame. */
  broken(id?: number): void;
}

/**
 * What the bytes at hand wait for:
 * - `proof`: a complete record whose last bytes could also be the start of the next one, if it was cut.
 * - `parts`: a record that lacks a flagged part, which this model may never send.
 * - `bytes`: the rest of a frame or an AVP.
 */
export type Wait = 'proof' | 'parts' | 'bytes';

const ANY = -1;
const HEADER = [0, 1, ANY, ANY, 0, 0, 0x53, 0x58];
const RESULT = [0, 0, 0, 8, 0, A.ResultCode];
const FULL_STARTS = [HEADER, RESULT, [0, 0, 0, ANY, 0, A.SourceName]];
const COMPACT_STARTS = [...FULL_STARTS, [0, 0, 0, ANY, 0, A.TagID]];
const OPENING_SIZE = HEADER_SIZE + AVP_HEADER_SIZE + 2;
const SEAM = 256;
const NOTHING = Buffer.alloc(0);

type Match = 'yes' | 'no' | 'so far';

function match(bytes: Buffer, at: number, patterns: number[][]): Match {
  if (bytes[at] !== 0) return 'no';
  let best: Match = 'no';
  next: for (const pattern of patterns) {
    const count = Math.min(pattern.length, bytes.length - at);
    for (let i = 1; i < count; i++) if (pattern[i] !== ANY && pattern[i] !== bytes[at + i]) continue next;
    if (count === pattern.length) return 'yes';
    best = 'so far';
  }
  return best;
}

/** Whether a frame or a bare AVP can begin here. */
function inStep(bytes: Buffer, at: number): Match {
  if (at === bytes.length) return 'so far';
  if (bytes[at] !== 0 || bytes[at + 1] !== 0) return match(bytes, at, [HEADER]);
  if (at + 4 > bytes.length) return 'so far';
  const size = u16(bytes, at + 2);
  return size >= AVP_HEADER_SIZE && size <= MAX_BARE_AVP_SIZE ? 'yes' : 'no';
}

export class ReplyDecoder {
  waiting: Wait | undefined;
  private rest: Buffer = NOTHING;
  private parser = new RecordParser(0);
  private starts = FULL_STARTS;
  /** Out of step: only the start of a frame, a record or a ResultCode is believed. */
  private hunting = false;
  private patience: 'all' | 'bytes' | 'none' = 'all';

  constructor(private readonly sink: DecoderSink) {}

  /** The flags of the inventory whose records come next. They tell where a record ends. */
  expect(flags: number): void {
    this.parser = new RecordParser(flags);
    this.starts = this.parser.compact ? COMPACT_STARTS : FULL_STARTS;
  }

  get buffered(): number {
    return this.rest.length;
  }

  /** It keeps no reference to the chunk. */
  push(chunk: Buffer): void {
    if (this.rest.length === 0) return this.run(chunk);
    // Most often a record lies across the seam, and joining that much spares a copy of the whole chunk.
    this.run(Buffer.concat([this.rest, chunk.subarray(0, SEAM)]));
    if (chunk.length <= SEAM) return;
    const { rest } = this;
    this.run(rest.length <= SEAM ? chunk.subarray(SEAM - rest.length) : Buffer.concat([rest, chunk.subarray(SEAM)]));
  }

  /** The line has been quiet: takes a record that is only waiting for proof or parts as it is. */
  settle(): void {
    this.runWith('bytes');
  }

  /** Nothing more will come of the bytes at hand: decodes what it can and drops the rest. */
  drain(): void {
    this.runWith('none');
    this.hunting = false;
  }

  private runWith(patience: 'bytes' | 'none'): void {
    this.patience = patience;
    this.run(this.rest);
    this.patience = 'all';
  }

  private run(bytes: Buffer): void {
    this.waiting = undefined;
    this.rest = NOTHING;
    let at = 0;
    while (at < bytes.length) {
      const next = this.step(bytes, at);
      if (typeof next === 'number') at = next;
      else if (this.patience === 'none') at = this.lose(at);
      else {
        this.waiting = next;
        break;
      }
    }
    if (at < bytes.length) this.rest = Buffer.from(bytes.subarray(at));
  }

  private lose(at: number, id?: number): number {
    if (!this.hunting || id !== undefined) this.sink.broken(id);
    this.hunting = true;
    return at + 1;
  }

  private step(bytes: Buffer, at: number): number | Wait {
    const found = this.hunting ? match(bytes, at, this.starts) : inStep(bytes, at);
    if (found === 'no') return this.lose(at);
    if (found === 'so far' || at + AVP_HEADER_SIZE > bytes.length) return 'bytes';
    if (bytes[at + 1] === 1) return this.frame(bytes, at);
    const size = u16(bytes, at + 2);
    const type = u16(bytes, at + 4);
    if (isRecordHead(type)) return this.record(bytes, at);
    // Type 0 is what a header that was cut short takes from the start of the next one.
    if (type === 0 || (type === A.ResultCode && size !== 8)) return this.lose(at);
    // A stray zero byte and the header behind it look like an attribute of an unknown type.
    if (type !== A.ResultCode && this.startWithin(bytes, at + 1, at + size, [HEADER]) === 'yes') return this.lose(at);
    if (at + size > bytes.length) return 'bytes';
    this.hunting = false;
    if (type === A.ResultCode) this.sink.result(u16(bytes, at + AVP_HEADER_SIZE));
    return at + size;
  }

  private frame(bytes: Buffer, at: number): number | Wait {
    if (at + OPENING_SIZE > bytes.length) return 'bytes';
    const id = u16(bytes, at + 2);
    const size = u16(bytes, at + 8);
    const first = u16(bytes, at + 12) === 8 ? u16(bytes, at + 14) : undefined;
    if (size === 0 && first === A.CommandName) {
      this.hunting = false;
      this.sink.open(id, u16(bytes, at + 16));
      return at + OPENING_SIZE;
    }
    if (size < OPENING_SIZE || (first !== A.CommandName && first !== A.ResultCode)) return this.lose(at, id);
    if (at + size > bytes.length) return this.patience === 'none' ? this.lose(at, id) : 'bytes';
    const frame = decodeFrame(Buffer.from(bytes.subarray(at, at + size)));
    if (!frame) return this.lose(at, id);
    this.hunting = false;
    this.sink.frame(frame);
    return at + size;
  }

  private record(bytes: Buffer, at: number): number | Wait {
    const { parser } = this;
    const outcome = parser.parse(bytes, at);
    if (outcome === 'broken') return this.lose(at);
    if (outcome === 'partial') return 'bytes';
    if (outcome === 'open' && this.patience === 'all') return 'parts';

    // There is no checksum. A record that was cut in its last value has swallowed the start of what came next.
    const follows = inStep(bytes, parser.end);
    if (follows !== 'yes' || outcome !== 'complete') {
      const swallowed = this.startWithin(bytes, parser.lastValue, parser.end);
      if (follows === 'no' && (parser.endsInIdentity || swallowed === 'yes')) return this.lose(at);
      if (outcome !== 'complete' && swallowed === 'yes') return this.lose(at);
      if (follows !== 'yes' && swallowed !== 'no' && this.patience === 'all') return 'proof';
    }
    this.hunting = false;
    if (parser.record.type === KEEP_ALIVE_TYPE) this.sink.keepAlive();
    else this.sink.record(parser.record);
    return parser.end;
  }

  private startWithin(bytes: Buffer, from: number, to: number, starts = this.starts): Match {
    let best: Match = 'no';
    for (let at = from; at < to && best !== 'yes'; at++) {
      const found = match(bytes, at, starts);
      if (found !== 'no') best = found;
    }
    return best;
  }
}

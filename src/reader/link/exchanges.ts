// The two things that a request can lead to: one reply, or a stream.
import type { Request } from '../../protocol/codec';
import { rowOf } from '../../protocol/commands';
import type { Frame } from '../../protocol/frames';
import type { TagRecord } from '../../protocol/records';
import { now } from '../../time';
import type { Exchange } from './inbound';

/** Bounds an open-ended reply that never ends. */
const MAX_RECORDS = 200_000;

abstract class Sent {
  readonly code: number;
  readonly flags: number;
  readonly sentAt = now();

  constructor(
    readonly id: number,
    request: Request,
  ) {
    this.code = rowOf(request.name).code;
    this.flags = Number(request.values.flags ?? 0);
  }
}

export class Reply extends Sent implements Exchange {
  answer?: Frame;
  /** The records of an open-ended reply. */
  records?: TagRecord[];
  progressAt = this.sentAt;
  broken = false;

  frame(frame: Frame): void {
    this.answer = frame;
    this.broken = false;
  }

  open(): void {
    this.records = [];
  }

  record(record: TagRecord): void {
    if (this.answer) return;
    if (this.records!.length >= MAX_RECORDS) return this.damaged();
    this.records!.push(record);
    this.progressAt = now();
  }

  result(result: number): void {
    this.answer ??= { id: this.id, command: this.code, result, avps: [] };
  }

  damaged(): void {
    if (!this.answer) this.broken = true;
  }
}

export interface StreamSink {
  opened?(): void;
  /** The stop byte is going out. */
  stopping?(): void;
  /** A piece of it came after the stop byte, so it ran until then. */
  alive?(): void;
  record(record: TagRecord): void;
}

export class Stream extends Sent implements Exchange {
  openedAt?: number;
  /** It began with ResultCode 0, as in CAEN's manual. Such a stream ends in silence. */
  acknowledged = false;
  /** The reader's last word: a result code, or the ordinary reply that it sent in place of a stream. */
  end?: number | Frame;
  private hadRecords = false;
  private stopping = false;

  constructor(
    id: number,
    request: Request,
    private readonly sink: StreamSink,
  ) {
    super(id, request);
  }

  frame(frame: Frame): void {
    this.end = frame;
  }

  open(): void {
    this.openedAt = now();
    this.sink.opened?.();
  }

  stop(): void {
    this.stopping = true;
    this.sink.stopping?.();
  }

  record(record: TagRecord): void {
    this.hadRecords = true;
    if (this.stopping) this.sink.alive?.();
    this.sink.record(record);
  }

  result(result: number): void {
    if (this.stopping) this.sink.alive?.();
    if (result === 0 && !this.hadRecords && !this.acknowledged && !this.stopping) this.acknowledged = true;
    else this.end ??= result;
  }

  damaged(): void {
    // The decoder gets back in step by itself.
  }
}

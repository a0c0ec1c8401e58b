// One playing of a recording, at the pace at which it was made.
import { Bell, now } from '../../time';
import { Backlog } from './backlog';
import type { Entry, Limits, RecordedRead } from './entry';
import { InputChanges } from './input-changes';
import { readRecording, type Recording } from './recording';

export interface ReplayHost {
  habits: Limits;
  inputs: number;
  /** The client has read the pins. */
  polled: boolean;
  /** The reader is busy, or its client does not keep up. */
  held: boolean;
  setInput(pin: number, high: boolean): void;
}

export interface Played {
  reads: number;
  /** The lines that set an input. */
  changes: number;
  /** From the first line to the last, in ms. */
  duration: number;
}

const TICK_MS = 5;
/** When the host stalls, the recording waits. Otherwise the reads of seconds would arrive at one moment. */
const MAX_STEP_MS = 250;
const READ_AHEAD = 4000;
/** A flow may start its inventory by a pin, so polls of the pins start the replay too, after this long. */
const POLLS_ALONE_MS = 1000;
/** A single round gives the tags of this much of the recording at most. */
const ROUND_MS = 1000;

export class Replay {
  /** Gives undefined if it is stopped. Rejects at a bad line, after the lines before it have been played. */
  readonly finished: Promise<Played | undefined>;
  /** The place in the recording, in ms. */
  time = 0;
  private state: 'waiting' | 'playing' | 'over' = 'waiting';
  private readonly ahead: Entry[] = [];
  private readonly backlog = new Backlog();
  private readonly inputs: InputChanges;
  private readonly played: Played = { reads: 0, changes: 0, duration: 0 };
  private readonly room = new Bell();
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  private tickAt = now();
  private firstPollAt?: number;
  private ending?: { error?: Error };
  private settle!: (outcome?: Played | Error) => void;

  constructor(
    recording: Recording,
    private readonly host: ReplayHost,
  ) {
    this.inputs = new InputChanges((pin, high) => host.setInput(pin, high), host.habits.pins, host.polled);
    this.finished = new Promise((resolve, reject) => {
      this.settle = (outcome) => (outcome instanceof Error ? reject(outcome) : resolve(outcome));
    });
    this.load(recording).then(
      () => (this.ending = {}),
      (error: Error) => (this.ending = { error }),
    );
  }

  get over(): boolean {
    return this.state === 'over';
  }

  /** The reads that are due to this kind of inventory. The first call starts the replay. */
  take(listener: string, streaming: boolean): RecordedRead[] {
    if (this.state === 'waiting') this.state = 'playing';
    const reads = this.backlog.take(listener, this.time, streaming);
    if (streaming) return reads;
    const recent = reads.filter((read) => this.time - read.time <= ROUND_MS);
    return [...new Map(recent.map((read) => [`${read.epc} ${read.parts.tid} ${read.antenna}`, read])).values()];
  }

  polled(): void {
    this.inputs.polled();
    this.firstPollAt ??= now();
    if (this.state === 'waiting' && now() - this.firstPollAt >= POLLS_ALONE_MS) this.state = 'playing';
  }

  interrupt(): void {
    if (this.state === 'playing') this.backlog.interrupt();
  }

  stop(outcome?: Played | Error): void {
    this.state = 'over';
    clearInterval(this.timer);
    this.room.ring();
    this.settle(outcome);
  }

  private async load(recording: Recording): Promise<void> {
    for await (const entry of readRecording(recording, this.host.habits)) {
      this.ahead.push(entry);
      if ('pin' in entry) this.inputs.foresee(entry, this.host.inputs);
      while (this.ahead.length >= READ_AHEAD && !this.over) await this.room.wait(Infinity);
      if (this.over) return;
    }
  }

  private tick(): void {
    const { ahead, ending, played, backlog, inputs } = this;
    const step = Math.min(now() - this.tickAt, MAX_STEP_MS);
    this.tickAt = now();
    if (this.state === 'waiting' && ending?.error && ahead.length === 0) return this.stop(ending.error);
    if (this.state === 'waiting' || this.host.held) return;
    // It never runs ahead of what has been read from the file.
    this.time = Math.min(this.time + step, ending ? Infinity : (ahead.at(-1)?.time ?? this.time));
    const later = ahead.findIndex(({ time }) => time > this.time);
    for (const entry of ahead.splice(0, later < 0 ? ahead.length : later)) {
      if ('epc' in entry) backlog.add(entry);
      else inputs.add(entry);
      played['epc' in entry ? 'reads' : 'changes']++;
      played.duration = Math.round(entry.time);
    }
    this.room.ring();
    inputs.advance(step);
    backlog.expire(this.time);
    if (ending && ahead.length === 0 && backlog.delivered && inputs.settled) this.stop(ending.error ?? played);
  }
}

// Writes all that a reader hears to a file that the simulator plays. It only listens, and sends the reader nothing.
import { createWriteStream, existsSync, mkdirSync, openSync, type WriteStream } from 'node:fs';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { invalid, messageOf } from '../../../src/errors';
import { isHigh } from '../../../src/protocol/pins';
import { COMMON_PINS } from '../../../src/reader/gpio/watch';
import type { Reader } from '../../../src/reader/reader';
import { now } from '../../../src/time';
import { isAbsence, type TagRead } from '../../../src/tracking/read';
import type { Recorded } from '../api';
import { recordingName } from './files';
import { Lease } from './lease';

/** About 300,000 reads. It also bounds what waits in memory for a slow disk. */
const MAX_BYTES = 25_000_000;

interface Run {
  stream: WriteStream;
  recorded: Recorded;
  started: number;
  bytes: number;
  /** The level of each pin at its last poll. */
  levels: boolean[];
  stopOverhearing(): void;
}

export class Recorder {
  private readonly lease = new Lease(() => void this.end('left'));
  private run?: Run;
  private written?: Promise<unknown>;

  constructor(
    private readonly reader: Reader,
    private readonly folder: string,
    private readonly maxBytes = MAX_BYTES,
  ) {}

  /** A second editor joins the recording that is running. */
  start(): Promise<Partial<Recorded>> {
    if (!this.lease.held) {
      const { file, stream } = this.create();
      const recorded: Recorded = { file, reads: 0, changes: 0, duration: 0 };
      const stopOverhearing = this.reader.gpio.overhear(this.addPins);
      this.run = { stream, recorded, started: now(), bytes: 0, levels: [], stopOverhearing };
      this.written = finished(stream).catch((error: unknown) => {
        if (this.run?.stream === stream) void this.end('failed');
        Object.assign(recorded, { ended: 'failed', error: messageOf(error) });
      });
      this.reader.on('read', this.addRead);
      this.lease.renew();
    }
    return this.continue();
  }

  /** Keeps it going for a few more seconds. One that is over is told of only when its file is whole. */
  async continue(): Promise<Partial<Recorded>> {
    const { run } = this;
    // A deploy has made a new recorder since the sidebar started one.
    if (!run) return { ended: 'deployed' };
    if (this.lease.held) {
      this.lease.renew();
      run.recorded.duration = now() - run.started;
    } else await this.written;
    return { ...run.recorded };
  }

  stop(): Promise<Partial<Recorded>> {
    return this.end('stopped');
  }

  end(why: Recorded['ended']): Promise<Partial<Recorded>> {
    const { run } = this;
    if (run && this.lease.held) {
      this.lease.cancel();
      this.reader.off('read', this.addRead);
      run.stopOverhearing();
      Object.assign(run.recorded, { ended: why, duration: now() - run.started });
      run.stream.end();
    }
    return this.continue();
  }

  private create(): { file: string; stream: WriteStream } {
    let file: string;
    let attempt = 1;
    do file = join(this.folder, recordingName(this.reader.name, attempt++));
    while (existsSync(file));
    try {
      mkdirSync(this.folder, { recursive: true });
      return { file, stream: createWriteStream(file, { fd: openSync(file, 'wx') }) };
    } catch (error) {
      throw invalid(`Node-RED cannot write to ${this.folder}: ${messageOf(error)}`);
    }
  }

  private write(entry: object, kind: 'reads' | 'changes' | 'level'): void {
    const run = this.run!;
    const line = `${JSON.stringify(entry)}\n`;
    if ((run.bytes += line.length) > this.maxBytes) return void this.end('full');
    run.stream.write(line);
    if (kind !== 'level') run.recorded[kind]++;
  }

  private readonly addRead = (read: TagRead): void => {
    const { time, epc, antenna, rssi, tid, pc, xpc, phase, frequency } = read;
    if (!isAbsence(read)) this.write({ time, epc, antenna, rssi, tid, pc, xpc, phase, frequency }, 'reads');
  };

  private readonly addPins = (register: number, watched: number): void => {
    const { levels } = this.run!;
    for (let pin = 0; pin < 32; pin++) {
      const [before, level] = [levels[pin], isHigh(register, pin)];
      if (!isHigh(watched, pin) || before === level) continue;
      levels[pin] = level;
      // The level at the start is left out for higher pins, since a model that lacks them would refuse the file.
      if (before !== undefined) this.write({ time: Date.now(), pin, level }, 'changes');
      else if (pin < COMMON_PINS) this.write({ time: Date.now(), pin, level }, 'level');
    }
  };
}

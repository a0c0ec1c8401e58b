// A continuous inventory of the simulated reader, paced to a number of reads a second.
import { Flag } from '../protocol/attributes';
import type { RequestValues } from '../protocol/commands';
import { encodeAvps } from '../protocol/frames';
import { KEEP_ALIVE_TYPE, recordAvps, type TagRecord } from '../protocol/records';
import { now } from '../time';
import type { Device } from './device';
import type { Sighting } from './field';

export interface StreamHost {
  device: Device;
  rate: number;
  buttonDown: boolean;
  /** What is owed of a read, and where the last round stopped. Both outlast a stream, so that pauses cost no tag. */
  pace: { credit: number; position: number };
  /** Whether the other end keeps up. */
  ready(): boolean;
  deliver(bytes: Buffer, records: TagRecord[]): void;
  finished(): void;
}

const TICK_MS = 10;
const KEEP_ALIVE_MS = 1000;

export class SimulatedStream {
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  private tickAt = now();
  private sentAt = now();
  private roundsLeft: number;

  constructor(
    private readonly host: StreamHost,
    private readonly request: RequestValues<'InventoryTag'>,
  ) {
    const cycle = host.device.source(request.source).config.readCycle!;
    this.roundsLeft = cycle || Infinity;
    if (cycle) host.pace.position = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  tick(): void {
    const { host, request } = this;
    const { pace } = host;
    const { source, flags = 0 } = request;
    const elapsed = Math.min(now() - this.tickAt, 1000);
    this.tickAt = now();
    if (!host.ready()) return;
    const records: TagRecord[] = [];
    if (!(flags & Flag.button) || host.buttonDown) {
      pace.credit += (host.rate * elapsed) / 1000;
      for (let round: Sighting[] = []; pace.credit >= 1 && this.roundsLeft > 0; pace.credit--) {
        if (round.length === 0) round = host.device.round(source, request);
        if (pace.position >= round.length) pace.position = 0;
        const sighting = round[pace.position++];
        if (sighting) records.push(host.device.record(source, sighting));
        else pace.credit = 1;
        if (pace.position < round.length) continue;
        round = [];
        this.roundsLeft--;
      }
    }
    const idle = records.length === 0 && flags & Flag.keepAlive && now() - this.sentAt >= KEEP_ALIVE_MS;
    const sent = idle ? [{ id: '0000', source, readPoint: 'Ant0', type: KEEP_ALIVE_TYPE }] : records;
    if (sent.length > 0) {
      this.sentAt = now();
      host.deliver(encodeAvps(sent.flatMap((record) => recordAvps(record, flags))), records);
    }
    if (this.roundsLeft <= 0) host.finished();
  }
}

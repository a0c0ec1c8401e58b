// A continuous inventory of the simulated reader, paced to a number of reads a second.
import { Flag } from '../protocol/attributes';
import { encodeAvps } from '../protocol/frames';
import { KEEP_ALIVE_TYPE, recordAvps, type TagRecord } from '../protocol/records';
import { now } from '../time';
import type { Device } from './device';
import type { InventoryRequest } from './inventories';
import type { Round } from './round';

export interface StreamHost {
  device: Device;
  rate: number;
  buttonDown: boolean;
  /** The reads that are owed. They outlast a stream, so that many short streams keep the rate. */
  pace: { credit: number };
  /** Whether the other end keeps up. */
  ready(): boolean;
  deliver(bytes: Buffer, records: TagRecord[]): void;
  finished(): void;
}

const TICK_MS = 10;
const KEEP_ALIVE_MS = 1000;
/** A host that cannot keep the rate gets fewer reads, and not ever larger batches. */
const MAX_READS_A_TICK = 4000;
const MAX_TAGS_ASKED_A_TICK = 200_000;

export class SimulatedStream {
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  private readonly startedAt = now();
  private tickAt = now();
  private sentAt = now();
  private roundsLeft: number;
  /** The round of a stream that ends by itself. */
  private counted?: Round;

  constructor(
    private readonly host: StreamHost,
    private readonly request: InventoryRequest,
  ) {
    this.roundsLeft = host.device.source(request.source).config.readCycle! || Infinity;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  tick(): void {
    const { host } = this;
    const { source, flags = 0 } = this.request;
    const elapsed = Math.min(now() - this.tickAt, 1000);
    this.tickAt = now();
    if (!host.ready()) return;
    const records = !(flags & Flag.button) || host.buttonDown ? (this.readRecording() ?? this.readField(elapsed)) : [];
    const idle = records.length === 0 && flags & Flag.keepAlive && now() - this.sentAt >= KEEP_ALIVE_MS;
    const sent = idle ? [{ id: '0000', source, readPoint: 'Ant0', type: KEEP_ALIVE_TYPE }] : records;
    if (sent.length > 0) {
      this.sentAt = now();
      host.deliver(Buffer.concat(sent.map((record) => encodeAvps(recordAvps(record, flags)))), records);
    }
    if (this.roundsLeft <= 0) host.finished();
  }

  private readRecording(): TagRecord[] | undefined {
    const records = this.host.device.inventories.recorded(this.request, true);
    if (records) this.roundsLeft--;
    return records;
  }

  private readField(elapsed: number): TagRecord[] {
    const { request } = this;
    const { pace, rate, device } = this.host;
    const { inventories, field } = device;
    const endless = this.roundsLeft === Infinity;
    const antennas = this.antennasNow();
    const records: TagRecord[] = [];
    pace.credit = Math.min(pace.credit + (rate * elapsed) / 1000, MAX_READS_A_TICK);
    let round = endless ? inventories.resume(request, antennas) : (this.counted ??= inventories.begin(request));
    for (let asked = 0; pace.credit >= 1 && this.roundsLeft > 0 && asked < MAX_TAGS_ASKED_A_TICK;) {
      const before = records.length;
      let sighting;
      for (; (sighting = round.seek()) && pace.credit >= 1; round.advance(), pace.credit--) {
        records.push(inventories.read(request.source, sighting));
      }
      if (sighting) break;
      if (records.length === before) pace.credit = 0;
      this.roundsLeft--;
      asked += field.size * antennas.length;
      round = endless ? inventories.resume(request, antennas) : (this.counted = inventories.begin(request));
    }
    return records;
  }

  private antennasNow(): number[] {
    const { device } = this.host;
    const { antennas, config } = device.source(this.request.source);
    if (!device.habits.dwells || !config.dwellTime) return antennas;
    const turn = Math.floor((now() - this.startedAt) / config.dwellTime) % antennas.length;
    return antennas.slice(turn, turn + 1);
  }
}

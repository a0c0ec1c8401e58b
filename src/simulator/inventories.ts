// Which tags answer an inventory of the simulated reader, and what it reports of them.
import { sizeOf } from '../protocol/frames';
import { READ_POINTS } from '../protocol/names';
import { recordAvps, type TagRecord } from '../protocol/records';
import type { Mask } from '../protocol/request-fields';
import type { Device } from './device';
import type { Sighting } from './field';
import type { RecordedRead } from './recording/entry';
import { refuse } from './refusal';
import { Round } from './round';
import { SimulatedTag } from './tag';

export type InventoryRequest = Mask & { source: string; flags?: number };

const ETSI_CHANNELS_KHZ = [865_700, 866_300, 866_900, 867_500];
/** How many tags the buffer of a handheld keeps. */
const BUFFER_SIZE = 500;
/** What an ordinary reply has for its records, beside its header, CommandName and ResultCode. */
const REPLY_ROOM = 0xffff - 26;
const MAX_ROUNDS_KEPT = 64;
const [NOT_SELECTED, SELECTED] = [2, 3];

const sizeIn = ({ flags = 0 }: InventoryRequest, record: TagRecord) => sizeOf(recordAvps(record, flags));

export class Inventories {
  buffer: TagRecord[] = [];
  /** A round that was cut short goes on at the next request of its kind, so that no tag is always left out. */
  private readonly unfinished = new Map<string, Round>();
  private hops = 0;

  constructor(private readonly device: Device) {}

  begin(request: InventoryRequest, antennas = this.device.antennasFor(request)): Round {
    const { device } = this;
    const { config } = device.source(request.source);
    return new Round(device.field, antennas, (tag, antenna) => {
      const sighting = device.hear(tag, antenna);
      if (!sighting) return;
      const awake = !device.habits.sessions || tag.flags.answers(config.session!, config.target!, device.field.clock());
      return awake && this.selects(tag, request) ? sighting : undefined;
    });
  }

  /** The round of this kind that was left unfinished, or else a new one. */
  resume(request: InventoryRequest, antennas = this.device.antennasFor(request)): Round {
    const key = JSON.stringify([request, antennas]);
    const last = this.unfinished.get(key);
    if (last?.seek()) return last;
    if (this.unfinished.size >= MAX_ROUNDS_KEPT) this.unfinished.clear();
    const round = this.begin(request, antennas);
    this.unfinished.set(key, round);
    return round;
  }

  /** Whether the mask and the source's `selected` let the tag take part. */
  selects(tag: Pick<SimulatedTag, 'matches'>, request: InventoryRequest): boolean {
    if (!this.device.habits.needsSelected) return tag.matches(request);
    const { selected } = this.device.source(request.source).config;
    const marked = Boolean(request.maskBits) && tag.matches(request);
    return selected === SELECTED ? marked : selected !== NOT_SELECTED || !marked;
  }

  /** Reads the tag, which in S1 to S3 silences it. */
  read(source: string, sighting: Sighting): TagRecord {
    const { habits, field } = this.device;
    const { session, tidLength } = this.device.source(source).config;
    const { tag } = sighting;
    if (habits.sessions) tag.flags.turn(session!, field.clock());
    const record = this.record(source, sighting);
    if (habits.tidMisses > 0 && field.random() < habits.tidMisses) record.tid = null;
    else if (habits.cutsTid) record.tid = record.tid?.slice(0, tidLength! * 2) || null;
    return record;
  }

  record(source: string, { tag, antenna, rssi }: Sighting): TagRecord {
    const phase = (Math.abs(rssi) * 97) % 350;
    return {
      id: tag.epc,
      source,
      readPoint: READ_POINTS[antenna],
      timeMs: Date.now() + this.device.clockOffset,
      rssiRaw: Math.round(rssi * this.device.habits.rssiSteps),
      tid: tag.tid,
      xpc: '00000000',
      pc: tag.pc,
      phaseBegin: phase,
      phaseEnd: phase + 2,
      frequencyKHz: ETSI_CHANNELS_KHZ[(this.hops++ >> 6) % ETSI_CHANNELS_KHZ.length],
    };
  }

  /** One round. `overflow` says what becomes of it if its records do not fit an ordinary reply. */
  once(request: InventoryRequest, overflow = this.device.habits.overflow): TagRecord[] {
    const recorded = this.recorded(request, false);
    const cuts = overflow === 'cut';
    let room = REPLY_ROOM;
    const records =
      recorded?.filter((record) => !cuts || (room -= sizeIn(request, record)) >= 0) ??
      (cuts ? this.asManyAsFit(request) : this.all(request));
    const size = () => records.reduce((sum, record) => sum + sizeIn(request, record), 0);
    if (overflow === 'refuse' && size() > REPLY_ROOM) refuse('UNKNOWN_ERROR');
    const newest = new Map([...this.buffer, ...records.slice(-BUFFER_SIZE)].map((record) => [record.id, record]));
    this.buffer = [...newest.values()].slice(-BUFFER_SIZE);
    return records;
  }

  /** While a recording plays, its reads take the place of the field. Gives undefined at other times. */
  recorded(request: InventoryRequest, streaming: boolean): TagRecord[] | undefined {
    const { device } = this;
    const replay = device.replay();
    if (!replay) return;
    const { source, mask, maskBank, maskAddress, maskBits } = request;
    const antennas = device.antennasFor(request);
    const tagOf = ({ epc, parts }: RecordedRead) => ({
      matches: () => !maskBits || new SimulatedTag({ epc, tid: parts.tid ?? '' }).matches(request),
    });
    return replay
      .take(JSON.stringify([source, mask, maskBank, maskAddress, streaming]), streaming)
      .filter((read) => antennas.includes(read.antenna) && this.selects(tagOf(read), request))
      .map(({ epc, antenna, rssi, time, parts }) => ({
        ...parts,
        id: epc,
        source,
        readPoint: READ_POINTS[antenna],
        timeMs: Date.now() + device.clockOffset - (replay.time - time),
        rssiRaw: rssi && Math.round(rssi * device.habits.rssiSteps),
      }));
  }

  private all(request: InventoryRequest): TagRecord[] {
    const round = this.begin(request);
    const records: TagRecord[] = [];
    for (let sighting; (sighting = round.seek()); round.advance()) records.push(this.read(request.source, sighting));
    return records;
  }

  /** Begins where the last such reply was full, and goes round to the same place. */
  private asManyAsFit(request: InventoryRequest): TagRecord[] {
    const records: TagRecord[] = [];
    const taken = READ_POINTS.map(() => new Set<SimulatedTag>());
    let room = REPLY_ROOM;
    for (let lap = 0; lap < 2; lap++) {
      const round = this.resume(request);
      for (let sighting; (sighting = round.seek()); round.advance()) {
        const { tag, antenna } = sighting;
        if (taken[antenna]!.has(tag)) continue;
        room -= sizeIn(request, this.record(request.source, sighting));
        if (room < 0) return records;
        taken[antenna]!.add(tag);
        records.push(this.read(request.source, sighting));
      }
    }
    return records;
  }
}

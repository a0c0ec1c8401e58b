// A reader in software. It speaks the real bytes to one client at a time.
import { EventEmitter } from 'node:events';
import type { CaenError } from '../errors';
import { check, filled } from '../input';
import { Flag } from '../protocol/attributes';
import type { Request } from '../protocol/codec';
import { rowOf, type RequestValues } from '../protocol/commands';
import { encodeAvps, encodeFrame, REPLY, resultAvp } from '../protocol/frames';
import { isHigh, withPin } from '../protocol/pins';
import type { TagRecord } from '../protocol/records';
import { now } from '../time';
import { Channels } from './channels';
import { Commands, type CommandHost } from './commands';
import { Device } from './device';
import { Faults } from './faults';
import { Field } from './field';
import { HANDLERS, type Parts } from './handlers';
import { MODELS, type Habits } from './models';
import { SIMULATOR_DEFAULTS, simulatorInputs, type SimulatorOptions } from './options';
import { idleLevels } from './pins';
import type { Recording } from './recording/recording';
import { Replay, type Played, type ReplayHost } from './recording/replay';
import { refuse } from './refusal';
import { replyTo } from './reply';
import { RequestSplitter } from './requests';
import { SimulatedStream, type StreamHost } from './stream';
import { assertSupported } from './unsupported';

export interface Client {
  address?: string;
  write(bytes: Buffer): void;
  /** It has more to send than it should buffer. */
  congested?(): boolean;
  close(): void;
}

export interface SimulatorEvents {
  /** A command that reached the reader, which now carries it out or refuses it. */
  command: [request: Request];
  /** AB, and whether there was a stream to stop. */
  abort: [streaming: boolean];
  read: [record: TagRecord];
  /** The recording of the options has been played to its end. */
  played: [played: Played];
  /** That recording cannot be played. With no error, another has taken its place. */
  problem: [error?: CaenError];
}

const END = encodeAvps([resultAvp(0)]);

export class Simulator extends EventEmitter<SimulatorEvents> implements Parts, CommandHost, StreamHost, ReplayHost {
  readonly field: Field;
  readonly faults = new Faults();
  readonly info: Parts['info'];
  readonly pace = { credit: 1 };
  /** A change takes effect at once, or at the next restart where it is about the state after one. */
  readonly habits: Habits;
  device!: Device;
  channels!: Channels;
  rate: number;
  inputs: number;
  buttonDown = false;
  polled = false;
  problem?: CaenError;
  private replay?: Replay;
  private client?: Client;
  private stream?: SimulatedStream;
  private readonly commands = new Commands(this);
  private offlineUntil = 0;

  constructor(readonly options: SimulatorOptions = {}) {
    super();
    const { seed = SIMULATOR_DEFAULTS.seed, tags = SIMULATOR_DEFAULTS.tags } = options;
    const model = check('model', simulatorInputs.model, options.model ?? SIMULATOR_DEFAULTS.model);
    this.habits = { ...MODELS[model], ...filled({ channels: options.channels, ...options.habits }) };
    this.inputs = idleLevels(this.habits);
    this.rate = options.rate ?? SIMULATOR_DEFAULTS.rate;
    this.info = { model: this.habits.name, serial: String(seed).padStart(7, '0'), firmware: '1.0.0', ...options.info };
    this.field = new Field(seed, options.recording ? 0 : tags, now, this.habits.antennas);
    this.restart();
    if (!options.recording) return;
    this.play(options.recording).then(
      (played) => played && this.emit('played', played),
      (error: CaenError) => this.emit('problem', (this.problem = error)),
    );
  }

  get streaming(): boolean {
    return this.stream !== undefined;
  }

  get connected(): boolean {
    return this.client !== undefined;
  }

  get held(): boolean {
    return this.connected && !this.ready();
  }

  /** The newest client takes the place of any other. Gives undefined while the link is down. */
  attach(client: Client): { receive: (chunk: Buffer) => void; detach: () => void } | undefined {
    if (now() < this.offlineUntil) return;
    this.dropLink();
    this.client = client;
    const splitter = new RequestSplitter();
    return {
      receive: (chunk) => {
        if (this.client === client && !this.faults.unplugged) this.commands.receive(splitter.push(chunk));
      },
      detach: () => {
        if (this.client === client) this.loseClient();
      },
    };
  }

  /** Closes the connection, and takes no new one for `duration` ms. */
  dropLink(duration = 0): void {
    const { client } = this;
    this.loseClient();
    this.offlineUntil = now() + duration;
    this.commands.clear();
    client?.close();
  }

  /** Forgets its settings, stream and channels. The connection stays, as behind a USB adapter, unless dropped too. */
  restart(): void {
    this.stopStream();
    this.channels?.close();
    this.device = new Device(this.field, this.habits, () => (this.replay?.over ? undefined : this.replay), this.device);
    this.channels = new Channels(this.device, {
      layout: this.options.layout ?? 'AdvancedReportBuffer',
      isHigh: (pin) => isHigh(this.inputs, pin),
      mayDial: (host) => !this.faults.unplugged && (host.startsWith('127.') || host === this.client?.address),
    });
  }

  setInput(pin: number, high: boolean): void {
    this.inputs = withPin(this.inputs, pin, high);
  }

  /** Plays a recording in place of the field, and of any other recording. Gives undefined if it is cut short. */
  play(recording: Recording, signal?: AbortSignal): Promise<Played | undefined> {
    this.replay?.stop();
    if (this.problem) this.emit('problem', (this.problem = undefined));
    const replay = (this.replay = new Replay(recording, this));
    const stop = () => replay.stop();
    signal?.addEventListener('abort', stop);
    return replay.finished.finally(() => signal?.removeEventListener('abort', stop));
  }

  /** Sends any bytes, as a faulty line would. */
  send(bytes: Buffer): void {
    if (!this.faults.unplugged && bytes.length > 0) this.client?.write(bytes);
  }

  close(): void {
    this.dropLink();
    this.stopStream();
    this.channels.close();
    this.replay?.stop();
  }

  ready(): boolean {
    return this.client !== undefined && !this.client.congested?.() && !this.commands.busy;
  }

  deliver(bytes: Buffer, records: TagRecord[]): void {
    for (const record of records) this.emit('read', record);
    this.send(this.faults.stream?.(bytes) ?? bytes);
  }

  finished(): void {
    this.stopStream();
    this.send(END);
  }

  abort(): void {
    this.emit('abort', this.streaming);
    if (this.stream && this.options.shape !== 'manual') this.finished();
    this.stopStream();
  }

  resume(): void {
    this.stream?.tick();
  }

  carryOut(id: number, request: Request): Buffer {
    const { name, values } = request;
    this.emit('command', request);
    assertSupported(this.habits, request);
    if (name === 'GetIO') {
      this.polled = true;
      this.replay?.polled();
    }
    const flags = Number(values.flags ?? 0);
    if (flags & (Flag.continuous | Flag.button)) {
      if (!(flags & Flag.framed && flags & Flag.continuous)) refuse('INVALID_PARAMETER');
      const inventory = values as RequestValues<'InventoryTag'>;
      // It is refused now, or never.
      this.device.antennasFor(inventory);
      this.stream = new SimulatedStream(this, inventory);
      return encodeFrame(REPLY, id, rowOf(name).code, this.options.shape === 'manual' ? [resultAvp(0)] : [], true);
    }
    const result = (HANDLERS[name] as (request: object, parts: Parts) => unknown)(values, this);
    return replyTo(request, id, result as object, this.habits);
  }

  private loseClient(): void {
    this.client = undefined;
    this.polled = false;
    this.replay?.interrupt();
    if (!this.habits.streamOutlivesClient) this.stopStream();
  }

  private stopStream(): void {
    this.stream?.stop();
    this.stream = undefined;
  }
}

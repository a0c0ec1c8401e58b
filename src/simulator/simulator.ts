// A reader in software. It speaks the real bytes to one client at a time.
import { EventEmitter } from 'node:events';
import { CaenError } from '../errors';
import { check, filled } from '../input';
import { Flag } from '../protocol/attributes';
import { decodeRequest, encodeRefusal, type Request } from '../protocol/codec';
import { rowOf, type RequestValues } from '../protocol/commands';
import { encodeAvps, encodeFrame, REPLY, resultAvp, type Frame } from '../protocol/frames';
import { isHigh, withPin } from '../protocol/pins';
import type { TagRecord } from '../protocol/records';
import { now } from '../time';
import { Channels } from './channels';
import { Device } from './device';
import { Faults, type Fault } from './faults';
import { Field } from './field';
import { HANDLERS, type Parts } from './handlers';
import { MODELS, type Habits } from './models';
import { SIMULATOR_DEFAULTS, simulatorInputs, type SimulatorOptions } from './options';
import { idleLevels } from './pins';
import { Refusal, refuse } from './refusal';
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
}

const END = encodeAvps([resultAvp(0)]);
const MAX_WAITING = 100;

export class Simulator extends EventEmitter<SimulatorEvents> implements Parts, StreamHost {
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
  private client?: Client;
  private stream?: SimulatedStream;
  private readonly waiting: (Frame | 'abort')[] = [];
  private busy?: NodeJS.Timeout;
  private offlineUntil = 0;
  private losesNextCommand = false;

  constructor(private readonly options: SimulatorOptions = {}) {
    super();
    const { seed = SIMULATOR_DEFAULTS.seed, tags = SIMULATOR_DEFAULTS.tags } = options;
    const model = check('model', simulatorInputs.model, options.model ?? SIMULATOR_DEFAULTS.model);
    this.habits = { ...MODELS[model], ...filled({ channels: options.channels, ...options.habits }) };
    this.inputs = idleLevels(this.habits);
    this.rate = options.rate ?? SIMULATOR_DEFAULTS.rate;
    this.info = { model: this.habits.name, serial: String(seed).padStart(7, '0'), firmware: '1.0.0', ...options.info };
    this.field = new Field(seed, tags, now, this.habits.antennas);
    this.restart();
  }

  get streaming(): boolean {
    return this.stream !== undefined;
  }

  get connected(): boolean {
    return this.client !== undefined;
  }

  /** The newest client takes the place of any other. Gives undefined while the link is down. */
  attach(client: Client): { receive: (chunk: Buffer) => void; detach: () => void } | undefined {
    if (now() < this.offlineUntil) return;
    this.dropLink();
    this.client = client;
    const splitter = new RequestSplitter();
    return {
      receive: (chunk) => {
        if (this.client !== client || this.faults.unplugged) return;
        for (const item of splitter.push(chunk)) {
          const deaf = this.busy && this.stream && item !== 'abort';
          if (!deaf && this.waiting.length < MAX_WAITING) this.waiting.push(item);
        }
        this.work();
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
    clearTimeout(this.busy);
    this.busy = undefined;
    this.waiting.length = 0;
    client?.close();
  }

  /** Forgets its settings, stream and channels. The connection stays, as behind a USB adapter, unless dropped too. */
  restart(): void {
    this.stopStream();
    this.channels?.close();
    this.device = new Device(this.field, this.habits, this.device);
    this.channels = new Channels(this.device, {
      layout: this.options.layout ?? 'AdvancedReportBuffer',
      isHigh: (pin) => isHigh(this.inputs, pin),
      mayDial: (host) => !this.faults.unplugged && (host.startsWith('127.') || host === this.client?.address),
    });
  }

  setInput(pin: number, high: boolean): void {
    this.inputs = withPin(this.inputs, pin, high);
  }

  /** Sends any bytes, as a faulty line would. */
  send(bytes: Buffer): void {
    if (!this.faults.unplugged && bytes.length > 0) this.client?.write(bytes);
  }

  close(): void {
    this.dropLink();
    this.stopStream();
    this.channels.close();
  }

  ready(): boolean {
    return this.client !== undefined && !this.client.congested?.() && !this.busy;
  }

  deliver(bytes: Buffer, records: TagRecord[]): void {
    for (const record of records) this.emit('read', record);
    this.send(this.faults.stream?.(bytes) ?? bytes);
  }

  finished(): void {
    this.stopStream();
    this.send(END);
  }

  private loseClient(): void {
    this.client = undefined;
    if (!this.habits.streamOutlivesClient) this.stopStream();
  }

  private stopStream(): void {
    this.stream?.stop();
    this.stream = undefined;
  }

  private work(): void {
    for (let item; !this.busy && (item = this.waiting.shift());) {
      if (item === 'abort') this.abort();
      else if (this.losesNextCommand) this.losesNextCommand = false;
      else if (!this.stream) this.take(item);
    }
  }

  private abort(): void {
    this.emit('abort', this.streaming);
    this.losesNextCommand = this.habits.harmedByAbort && !this.stream;
    if (this.stream && this.options.shape !== 'manual') this.finished();
    this.stopStream();
  }

  private take(frame: Frame): void {
    let request: Request | undefined;
    try {
      request = decodeRequest(frame) ?? refuse('INVALID_COMMAND');
    } catch (error) {
      return this.send(refusalOf(frame, error));
    }
    const fault = this.faults.take(request);
    if (fault.ignore) return;
    if (fault.delay) this.after(fault.delay, () => this.answer(frame, request, fault));
    else this.answer(frame, request, fault);
  }

  private after(ms: number, step: () => void): void {
    this.busy = setTimeout(() => {
      this.busy = undefined;
      step();
      this.work();
    }, ms);
  }

  private answer(frame: Frame, request: Request, fault: Fault): void {
    let reply;
    try {
      reply = fault.result ? encodeRefusal(frame.command!, frame.id, fault.result) : this.carryOut(frame.id, request);
    } catch (error) {
      reply = refusalOf(frame, error);
    }
    this.send(fault.reply?.(reply) ?? reply);
    if (fault.close) this.dropLink();
    else if (fault.stall) this.after(fault.stall, () => this.stream?.tick());
  }

  private carryOut(id: number, request: Request): Buffer {
    const { name, values } = request;
    this.emit('command', request);
    assertSupported(this.habits, request);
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
}

function refusalOf({ command = 0, id }: Frame, error: unknown): Buffer {
  const code = error instanceof CaenError ? 'INVALID_PARAMETER' : 'UNKNOWN_ERROR';
  return encodeRefusal(command, id, (error instanceof Refusal ? error : new Refusal(code)).result);
}

// Triggers and notification channels of a simulated reader.
import { connect, isIPv4, type Socket } from 'node:net';
import { EVENTS } from '../protocol/names';
import { encodeNotification, type ReportLayout } from '../protocol/notifications';
import type { TagRecord } from '../protocol/records';
import type { Device } from './device';
import { refuse } from './refusal';

interface Trigger {
  sources: Set<string>;
  channels: Set<string>;
  timer: NodeJS.Timeout;
}

interface Channel {
  host?: string;
  port?: number;
  sources: Set<string>;
  events: TagRecord[];
  socket?: Socket;
}

export interface ChannelHost {
  layout: ReportLayout;
  isHigh(pin: number): boolean;
  /** The simulator dials loopback and the client that is connected to it, and nothing else. */
  mayDial(host: string): boolean;
}

const MAX_ALLOCATIONS = 16;
/** So that a report fits one frame. */
const MAX_EVENTS = 400;
const NO_EVENTS = 2;

export class Channels {
  readonly triggers = new Map<string, Trigger>();
  readonly channels = new Map<string, Channel>();
  /** For each source, how many cycles in a row each tag was seen or missed. */
  private readonly tracks = new Map<string, Map<string, { seen: number; missed: number }>>();

  constructor(
    private readonly device: Device,
    private readonly host: ChannelHost,
  ) {}

  trigger(name: string): Trigger {
    return this.triggers.get(name) ?? refuse('TRIGGER_NOT_FOUND');
  }

  channel(name: string): Channel {
    return this.channels.get(name) ?? refuse('CHANNEL_NOT_FOUND');
  }

  allocateTrigger(name: string, period: number, pin?: number): void {
    if (this.triggers.has(name)) refuse('TRIGGER_NAME_EXISTS');
    if (this.triggers.size >= MAX_ALLOCATIONS) refuse('TOO_MANY_TRIGGERS');
    if (period < 1 || period > 0x7fffffff) refuse('BAD_TIMER');
    const fire = () => {
      if (pin !== undefined && !this.host.isHigh(pin)) return;
      for (const source of trigger.sources) this.cycle(source);
      for (const channel of trigger.channels) this.notify(this.channel(channel));
    };
    const trigger: Trigger = { sources: new Set(), channels: new Set(), timer: setInterval(fire, period).unref() };
    this.triggers.set(name, trigger);
  }

  deallocateTrigger(name: string): void {
    const { sources, channels, timer } = this.trigger(name);
    if (sources.size + channels.size > 0) refuse('TRIGGER_BUSY');
    clearInterval(timer);
    this.triggers.delete(name);
  }

  allocateChannel(name: string, host?: string, port?: number): void {
    if (this.channels.has(name)) refuse('CHANNEL_NAME_EXISTS');
    if (this.channels.size >= MAX_ALLOCATIONS) refuse('TOO_MANY_CHANNELS');
    if (host && !isIPv4(host)) refuse('BAD_ADDRESS');
    if (host && !(port! >= 1 && port! <= 0xffff)) refuse('BAD_PORT');
    if (host && [...this.channels.values()].some((each) => each.host === host && each.port === port))
      refuse('ADDRESS_IN_USE');
    this.channels.set(name, { host, port, sources: new Set(), events: [] });
    this.tracks.clear();
  }

  deallocateChannel(name: string): void {
    const { sources, socket } = this.channel(name);
    if (sources.size > 0 || [...this.triggers.values()].some(({ channels }) => channels.has(name)))
      refuse('CHANNEL_BUSY');
    socket?.end(encodeNotification(this.host.layout, 'kill'));
    this.channels.delete(name);
  }

  close(): void {
    for (const { timer } of this.triggers.values()) clearInterval(timer);
    for (const { socket } of this.channels.values()) socket?.destroy();
    this.triggers.clear();
    this.channels.clear();
  }

  private cycle(source: string): void {
    const { config, antennas } = this.device.source(source);
    const tracks = this.tracks.get(source) ?? new Map<string, { seen: number; missed: number }>();
    this.tracks.set(source, tracks);
    const report = (id: string, event: (typeof EVENTS)[number]) => {
      const record = { id, source, timeMs: Date.now(), event: EVENTS.indexOf(event) };
      for (const { sources, events } of this.channels.values()) {
        if (sources.has(source) && events.length < MAX_EVENTS) events.push(record);
      }
    };
    const recorded = antennas.length > 0 ? this.device.inventories.recorded({ source }, false) : [];
    const present = new Set(
      recorded?.map(({ id }) => id) ?? this.device.field.round(antennas).map(({ tag }) => tag.epc),
    );
    if (this.device.stored.eventMode === NO_EVENTS) return present.forEach((id) => report(id, 'unknown'));
    for (const id of present) {
      const track = { seen: (tracks.get(id)?.seen ?? 0) + 1, missed: 0 };
      tracks.set(id, track);
      if (track.seen === 1) report(id, 'glimpsed');
      if (track.seen === Math.max(1, config.observedThreshold!)) report(id, 'observed');
    }
    for (const [id, track] of tracks) {
      if (present.has(id) || ++track.missed < config.lostThreshold!) continue;
      tracks.delete(id);
      report(id, 'lost');
    }
  }

  private notify(channel: Channel): void {
    const { host, port } = channel;
    if (!host || channel.events.length === 0 || !this.host.mayDial(host)) return;
    if (!channel.socket?.writable)
      channel.socket = connect(port!, host)
        .on('error', () => undefined)
        .unref()
        .resume();
    if (!channel.socket.writableNeedDrain)
      channel.socket.write(encodeNotification(this.host.layout, channel.events.splice(0)));
  }
}

// One turn of a continuous inventory: make the source ready, run it, and find out what its end means.
import { CaenError, hasCode, isRefusal } from '../../errors';
import { Flag } from '../../protocol/attributes';
import { decodeReply } from '../../protocol/codec';
import type { Frame } from '../../protocol/frames';
import type { TagRecord } from '../../protocol/records';
import { resultError } from '../../protocol/results';
import { now } from '../../time';
import { isNews } from '../link/background';
import type { ReaderLine } from '../link/line';
import { RETRIES } from '../link/link';
import type { Wish } from '../radio/forms';
import type { Channel } from './channel';
import { Deafness } from './deafness';
import { Sweep } from './sweep';

export interface StreamerEvents {
  record(record: TagRecord, source: string): void;
  /** The reader seems to have restarted without the link noticing. */
  suspectRestart(): void;
}

/** When to stop a turn that began at `openedAt`, on a reader that needs `sweep` ms to go through its antennas. */
type StopAt = (openedAt: number, sweep: number) => number;

const MAX_RETRY_MS = 10_000;
/** The rest after an inventory that ended by itself, so that a quick reader does not keep the process busy. */
const REST_MS = 20;
/** A turn made of rounds ends after this long, in case the read cycle can be set after all. */
const ROUNDS_MS = 1000;
/** The read cycle at which a stream goes on until it is stopped. */
const ENDLESS = 0;

export class Streamer {
  /** Whether this reader's streams begin with result code 0, as in CAEN's manual. */
  private acknowledges?: boolean;
  private readonly sweeps = new WeakMap<Channel, Sweep>();

  constructor(
    private readonly line: ReaderLine,
    private readonly events: StreamerEvents,
    private readonly closing: AbortSignal,
  ) {}

  /** Gives whether it ran for `least` ms, and long enough for every antenna. */
  async run(channel: Channel, least: number, stopAt: StopAt): Promise<boolean> {
    const { sources, link } = this.line;
    const { source, options } = channel;
    try {
      const justSet = sources.values.known(source, 'readCycle') !== ENDLESS;
      const endless = await sources.borrow(source, 'readCycle', ENDLESS);
      // A stream that waits for the button cannot be made of rounds, so it is tried with the cycle as it is.
      if (endless || options.button) return await this.stream(channel, justSet, least, stopAt);
      await this.repeatRounds(channel, stopAt);
      return true;
    } catch (error) {
      if (!(error instanceof CaenError) || link.state === 'lost') throw error;
      this.fail(channel, error);
      return false;
    } finally {
      channel.clock.end(false);
    }
  }

  private async stream(channel: Channel, justSet: boolean, least: number, stopAt: StopAt): Promise<boolean> {
    const { inventories, sources, link } = this.line;
    const { options, source, clock } = channel;
    const info = await sources.info(source);
    const wish = { options, flags: channel.beginTurn() };
    const mode = Flag.framed | Flag.continuous | (options.button ? Flag.button : 0);
    const { request, fits } = await inventories.prepare({ options, flags: wish.flags | mode });
    if (this.closing.aborted) return false;

    const sweep = this.sweeps.get(channel) ?? new Sweep();
    this.sweeps.set(channel, sweep);
    const sweepMs = sweep.begin(info);
    let noting = true;
    const deafness = new Deafness(link, channel);
    const record = (record: TagRecord) => {
      deafness.reach('read');
      if (noting) noting = sweep.note(record);
      if (!fits || fits(record)) this.deliver(channel, record);
    };
    let [whole, acknowledged] = [false, false];
    const sentAt = now();
    const opened = () => (deafness.reach('opened'), clock.start());
    const sink = { record, opened, stopping: () => clock.stop(), alive: () => clock.end(!deafness.unreadable) };
    const running = link.stream(request, sink, (stream) => {
      if (this.closing.aborted) return 0;
      // Until the reply begins, the inventory is the one command that may be outstanding.
      if (stream.openedAt === undefined) return Infinity;
      whole = now() - stream.openedAt >= Math.max(least, sweepMs);
      acknowledged = stream.acknowledged;
      // A restart puts the read cycle back to 1, and the end of one empty round looks just like an acknowledgement.
      if (acknowledged && !(this.acknowledges ?? justSet)) return 0;
      return stopAt(stream.openedAt, sweepMs);
    });
    const end = await running.finally(() => link.state === 'lost' && deafness.linkLost());
    if (end.how === 'missed' || this.closing.aborted) return false;
    const { unreadable } = deafness;
    if (end.how === 'ended') return this.ended(channel, wish, end.last, now() - sentAt, record).then(() => false);
    if (end.how === 'vanished') this.events.suspectRestart();
    else if (end.how === 'stopped' || (await this.isStillEndless(source))) {
      clock.end(!unreadable);
      this.acknowledges = acknowledged;
    }
    if (unreadable) deafness.reportUnreadable();
    else if (!end.last) channel.works();
    return whole;
  }

  /** The reader ended the stream by itself. */
  private async ended(
    channel: Channel,
    wish: Wish,
    last: number | Frame,
    ms: number,
    deliver: (record: TagRecord) => void,
  ) {
    const { inventories } = this.line;
    channel.clock.end(false);
    try {
      if (typeof last === 'object') {
        const records = decodeReply('InventoryTag', last);
        channel.clock.credit(ms);
        records.forEach(deliver);
      } else if (last) throw resultError('InventoryTag', last);
    } catch (error) {
      const lacked = inventories.lacking(wish).length;
      if (!this.isSpurious(channel, error)) {
        for (const record of (await inventories.negotiate(wish, error)) ?? []) this.deliver(channel, record);
      }
      if (inventories.lacking(wish).length > lacked) return;
      throw error;
    }
    channel.works();
    channel.rest(REST_MS);
    await this.isStillEndless(channel.source);
  }

  /** For a model whose read cycle cannot be set. */
  private async repeatRounds(channel: Channel, stopAt: StopAt): Promise<void> {
    const { link, inventories } = this.line;
    const wish = { options: channel.options, flags: channel.beginTurn() };
    const openedAt = now();
    const goOn = () =>
      !this.closing.aborted && link.state === 'ready' && Math.min(stopAt(openedAt, 0), openedAt + ROUNDS_MS) > now();
    let since = openedAt;
    do {
      const records = await inventories.round(wish);
      channel.clock.credit(now() - since);
      since = now();
      channel.works();
      for (const record of records) this.deliver(channel, record);
      if (goOn()) await link.context.bell.wait(REST_MS);
    } while (goOn());
  }

  /** Silence does not tell a stream that was stopped from one that a restart had ended. The read cycle does. */
  private async isStillEndless(source: string): Promise<boolean> {
    const { sources, link } = this.line;
    if (sources.values.known(source, 'readCycle') !== ENDLESS) return true;
    for (let attempt = 0; ; attempt++) {
      try {
        const cycle = await sources.values.ask(source, 'readCycle');
        // A reader that does not tell has its cycle set again.
        if (cycle === undefined) sources.values.forget(source, 'readCycle');
        else if (cycle !== ENDLESS) this.events.suspectRestart();
        return (cycle ?? ENDLESS) === ENDLESS;
      } catch (error) {
        if (attempt === RETRIES) throw error;
        await link.recover();
      }
    }
  }

  private deliver(channel: Channel, record: TagRecord): void {
    if (record.id === '') return;
    this.events.record(record, channel.source);
    channel.deliver(record);
  }

  /** A valid inventory gets result 200 now and then. */
  private isSpurious(channel: Channel, error: unknown): boolean {
    return channel.failures < RETRIES && hasCode(error, 'INVALID_PARAMETER');
  }

  private fail(channel: Channel, error: CaenError): void {
    if (this.isSpurious(channel, error) || !isNews(error, channel.failures + 1)) {
      this.line.link.context.counters.retries++;
      return channel.failed();
    }
    const advice = 'If it goes on, try without the mask and the extra fields, or in mode "once".';
    const { message } = error;
    const text = isRefusal(error) ? `was refused. ${message} ${advice}` : `failed. ${message}`;
    channel.failed(new CaenError(error.code, `The continuous inventory ${text}`, error.details));
    channel.rest(Math.min(MAX_RETRY_MS, 125 * 2 ** channel.failures));
  }
}

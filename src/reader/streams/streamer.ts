// One turn of a continuous inventory on a link: start it, let it run, and stop it in whichever way this reader has.
import { CaenError, hasCode, isRefusal } from '../../errors';
import { decodeReply, type Request } from '../../protocol/codec';
import type { TagRecord } from '../../protocol/records';
import { resultError } from '../../protocol/results';
import { now } from '../../time';
import type { Stream } from '../link/exchanges';
import { QUIET_MS, RETRIES, type Link } from '../link/link';
import type { Channel } from './streams';

/** How long a reader may take over the round that it is in, before its silence after AB is looked into. */
const FINISH_MS = 1000;
const MAX_RETRY_MS = 10_000;
const RESTART_MS = 20;
const READ_CYCLE = 0;

export class Streamer {
  /** The reader may have restarted without the link noticing, as it does behind a USB adapter. */
  suspectRestart = false;
  private readonly endless = new Set<string>();
  /** How it last ended a stream that it did not begin as the manual shows. */
  private ending?: 'result' | 'silence';

  constructor(
    private readonly link: Link,
    private readonly onRecord: (record: TagRecord, source: string) => void,
  ) {}

  /** Someone else may set the read cycle. */
  sent({ name, values }: Request): void {
    if (name === 'SetSourceConfig' && values.parameter === READ_CYCLE) this.endless.delete(values.source as string);
  }

  forget(): void {
    this.suspectRestart = false;
    this.endless.clear();
  }

  /** `stopAt` gives the time at which the stream should end, and is asked again after everything that happens. */
  async run(channel: Channel, stopAt: (stream: Stream) => number): Promise<void> {
    const { link } = this;
    if (!(await this.makeEndless(channel))) return;
    const deliver = (record: TagRecord) => {
      if (record.id === '') return;
      if (channel.refusals > 0) channel.setRefusal();
      this.onRecord(record, channel.source);
      channel.deliver(record);
    };
    const stream = link.startStream(channel.request, {
      opened() {
        link.unanswered = 0;
        if (!stream.stopping) channel.listen();
      },
      alive: () => channel.vouch(),
      record: deliver,
    });
    while (stream.end === undefined) {
      if (link.inbound.missedAt <= now()) return link.inbound.giveUp();
      const unopened = stream.openedAt === undefined ? stream.sentAt + link.slowTimeout : Infinity;
      if (unopened <= now()) {
        link.context.counters.timeouts++;
        link.failSilent();
      }
      link.assertAlive();
      const left = stopAt(stream) - now();
      if (left <= 0) return this.stop(channel, stream);
      await link.bell.wait(Math.min(left, Math.min(unopened, link.inbound.missedAt) - now()));
    }
    this.ended(channel, stream, deliver);
  }

  private async makeEndless(channel: Channel): Promise<boolean> {
    const { source } = channel;
    if (this.endless.has(source)) return true;
    try {
      await this.link.command('SetSourceConfig', { source, parameter: READ_CYCLE, value: 0 });
      this.endless.add(source);
      return true;
    } catch (error) {
      if (isRefusal(error)) this.refuse(channel, error);
      else if (!hasCode(error, 'OUTCOME_UNKNOWN')) throw error;
      return false;
    }
  }

  private async stop(channel: Channel, stream: Stream): Promise<void> {
    const { link } = this;
    channel.pause();
    stream.stopping = true;
    const { timeout } = link.context;
    const hasEnded = () => stream.end !== undefined;
    const silent = stream.acknowledged || this.ending === 'silence';
    let waited = silent ? QUIET_MS : Math.min(FINISH_MS, timeout);
    if (!(await link.abort(hasEnded, waited)) && !silent) {
      // The ResultCode is overdue: the reader is slow, the link is dead, or it was not in a stream any more.
      channel.doubt();
      if (this.ending === 'result') {
        await link.awaitEnd(hasEnded, timeout - waited);
        waited = timeout;
      }
      if (!hasEnded()) {
        link.owe(waited);
        await link.probe();
      }
      channel.forgetUnproven();
      if (!hasEnded()) [this.ending, this.suspectRestart] = ['silence', true];
    }
    if (hasEnded()) this.ending = 'result';
    if (!stream.end) channel.setRefusal();
  }

  /** The reader ended the stream by itself. */
  private ended(channel: Channel, { end, sentAt }: Stream, deliver: (record: TagRecord) => void): void {
    channel.forgetUnproven();
    this.link.unanswered = 0;
    this.link.inbound.owner = undefined;
    this.endless.delete(channel.source);
    channel.retryAt = now() + RESTART_MS;
    try {
      if (typeof end === 'object') {
        const records = decodeReply('InventoryTag', end);
        channel.credit(now() - sentAt);
        records.forEach(deliver);
      } else if (end) throw resultError('InventoryTag', end);
    } catch (error) {
      if (!(error instanceof CaenError)) throw error;
      this.refuse(channel, error);
    }
  }

  private refuse(channel: Channel, error: CaenError): void {
    // A valid inventory gets result 200 now and then.
    if (++channel.refusals <= RETRIES && error.code === 'INVALID_PARAMETER') {
      this.link.context.counters.retries++;
      return;
    }
    channel.retryAt = now() + Math.min(MAX_RETRY_MS, 125 * 2 ** channel.refusals);
    const advice = 'If it goes on, try without the mask and the extra fields, or in mode "once".';
    channel.setRefusal(
      new CaenError(error.code, `The continuous inventory was refused. ${error.message} ${advice}`, error.details),
    );
  }
}

// A reader can answer every command, and so look connected, while its stream brings nothing that can be used.
import { CaenError } from '../../errors';
import { now } from '../../time';
import type { Link } from '../link/link';
import type { Channel } from './channel';

/** More than a reply's header and its end, and than the noise of an idle line. */
const UNREADABLE_BYTES = 100;

/** Watches one turn, from just before its request is sent. */
export class Deafness {
  private readonly sentAt = now();
  private readonly bytes: number;
  private readonly dropped: number;
  private progress: 'sent' | 'opened' | 'read' = 'sent';

  constructor(
    private readonly link: Link,
    private readonly channel: Channel,
  ) {
    this.bytes = link.bytesReceived;
    this.dropped = link.context.counters.droppedRecords;
  }

  reach(progress: 'opened' | 'read'): void {
    this.progress = progress;
  }

  /** Such a turn says nothing of the field, so its time is no listening time. */
  get unreadable(): boolean {
    const { bytesReceived, context } = this.link;
    if (this.progress === 'read' || context.counters.droppedRecords === this.dropped) return false;
    return bytesReceived - this.bytes > UNREADABLE_BYTES;
  }

  reportUnreadable(): void {
    const advice = 'Check the cable. If it goes on, use mode "once", and save the report of "Check this reader".';
    this.channel.failed(
      new CaenError('PROTOCOL_ERROR', `The continuous inventory brings only unreadable bytes. ${advice}`),
    );
  }

  /** The first time, it may be a pulled cable. The second time, the reader has answered other commands in between. */
  linkLost(): void {
    const { channel, link } = this;
    if (this.progress !== 'sent' || now() - this.sentAt < link.context.timeout) return;
    const text =
      'The reader answers commands, but does not begin the continuous inventory. Restart it, or use mode "once".';
    channel.failed(channel.failures > 0 ? new CaenError('TIMEOUT', text) : undefined);
  }
}

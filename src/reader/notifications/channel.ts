// The triggers and the channel that make a reader send reports.
import { createHash } from 'node:crypto';
import { CaenError, hasCode, isRefusal, unlessRefused } from '../../errors';
import { SOURCES } from '../../protocol/names';
import { UNSUPPORTED } from '../../protocol/results';
import type { Line } from '../link/line';
import { attempt } from '../radio/steps';

export interface ChannelOptions {
  /** Tells this channel from others. The same text finds its leftovers after a crash. */
  owner: string;
  source: string;
  readInterval: number;
  notifyInterval: number;
  /** Read on this input line, and not on a timer alone. */
  triggerPin?: number;
  eventMode?: string;
  observedThreshold?: number;
  lostThreshold?: number;
}

export const noChannels = (cause: string) =>
  new CaenError(
    'UNSUPPORTED',
    `${cause} Use an inventory node in continuous mode; its presence output gives like events.`,
  );

function namesOf(owner: string) {
  const stem = `nr${createHash('sha256').update(owner).digest('hex').slice(0, 8)}`;
  return { channel: `${stem}c`, read: `${stem}r`, notify: `${stem}n` };
}

/** Undoes whatever part of the set-up is there. */
export async function removeChannel(line: Line, owner: string, sources: readonly string[]): Promise<void> {
  const { channel, read, notify } = namesOf(owner);
  for (const source of sources) await unlessRefused(line.command('RemoveReadTrigger', { source, trigger: read }));
  await unlessRefused(line.command('RemoveNotifyTrigger', { channel, trigger: notify }));
  for (const source of sources) await unlessRefused(line.command('RemoveSourceFromChannel', { source, channel }));
  await unlessRefused(line.command('DeallocateChannel', { channel }));
  for (const trigger of [notify, read]) await unlessRefused(line.command('DeallocateTrigger', { trigger }));
}

/** Whether the channel is still set up. A reader that does not tell is believed to have it. */
export async function hasChannel(line: Line, { owner, source }: ChannelOptions): Promise<boolean> {
  try {
    return await line.command('CheckSourceInChannel', { source, channel: namesOf(owner).channel });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return hasCode(error, ...UNSUPPORTED);
  }
}

export interface ChannelEvents {
  warn: (text: string) => void;
  /** An earlier channel is about to be removed, so the reader may send the message that closes it. */
  removing(): void;
}

export async function createChannel(
  line: Line,
  options: ChannelOptions,
  address: { host: string; port: number },
  events: ChannelEvents,
): Promise<void> {
  const { warn } = events;
  const { owner, source, eventMode } = options;
  const { channel, read, notify } = namesOf(owner);
  const allocate = async () => {
    await line.command('AllocateTrigger', { trigger: read, timer: options.readInterval, ioValue: options.triggerPin });
    await line.command('AllocateTrigger', { trigger: notify, timer: options.notifyInterval });
    await line.command('AllocateChannel', { channel, ...address });
  };
  try {
    await allocate().catch(async (error: unknown) => {
      if (!hasCode(error, 'TRIGGER_NAME_EXISTS', 'CHANNEL_NAME_EXISTS')) throw error;
      // Allocations outlive a connection, and the leftovers may be tied to another source than today's.
      events.removing();
      await removeChannel(line, owner, SOURCES);
      await allocate();
    });
    if (eventMode) await attempt(`event mode ${eventMode}`, line.command('SetEventMode', { mode: eventMode }), warn);
    for (const parameter of ['observedThreshold', 'lostThreshold'] as const) {
      const value = options[parameter];
      if (value !== undefined)
        await attempt(parameter, line.command('SetSourceConfig', { source, parameter, value }), warn);
    }
    await line.command('AddSourceToChannel', { source, channel });
    await line.command('AddNotifyTrigger', { channel, trigger: notify });
    await line.command('AddReadTrigger', { source, trigger: read });
  } catch (error) {
    if (isRefusal(error)) await removeChannel(line, owner, [source]);
    throw hasCode(error, ...UNSUPPORTED) ? noChannels('This model has no notification channels.') : error;
  }
}

import { named, type CaenError } from '../errors';
import type { CommandName } from '../protocol/commands';
import type { TagRead } from '../tracking/read';
import { ReaderCore } from './core';
import { diagnose } from './diagnose/diagnose';
import type { Diagnosis } from './diagnose/findings';
import { Gpio } from './gpio/gpio';
import { readHealth, type Health } from './health';
import type { InventoryOptions } from './inventory';
import { Notifications, type NotificationOptions } from './notifications/notifications';
import type { JobOptions } from './link/queue';
import type { Measurement } from './sensors/result';
import { runSensor, type SensorOptions } from './sensors/sensor';
import { Rounds } from './streams/rounds';
import type { Identified, TagOptions } from './access/choice';
import { planTagCommand, type TagCommandOptions } from './access/command';
import { planBlockPermalock, planKill, planLock } from './access/lock';
import type { BlockPermalockOptions, KillOptions, LockOptions } from './access/lock';
import { planRead, type ReadOptions } from './access/read';
import { planWrite, type WriteOptions, type Written } from './access/write';

/** One CAEN reader. Every method works while a continuous inventory runs, and every failure is a CaenError. */
export class Reader extends ReaderCore {
  readonly gpio: Gpio = new Gpio(this);

  read(options: ReadOptions): Promise<Identified & { data: Buffer }> {
    return this.planned(() => planRead(options), this.waiting(options));
  }

  write(options: WriteOptions): Promise<Written> {
    return this.planned(() => planWrite(options), this.waiting(options));
  }

  lock(options: LockOptions): Promise<Identified> {
    return this.planned(() => planLock(options), this.waiting(options));
  }

  kill(options: KillOptions): Promise<Identified> {
    return this.planned(() => planKill(options), this.waiting(options));
  }

  blockPermalock(options: BlockPermalockOptions): Promise<Identified> {
    return this.planned(() => planBlockPermalock(options), this.waiting(options));
  }

  /** Measures with a sensor tag, or works a logger. Streams and other commands go on during a logger's operation. */
  sensor(options: SensorOptions): Promise<Measurement> {
    return runSensor(this, options, this.waiting(options)).catch((error: unknown) => {
      throw named(this.name, error);
    });
  }

  /** Like `command`, for a command whose `id` is the EPC of a read. It reaches only the tag with that read's TID. */
  tagCommand(name: CommandName, args: object, options: TagCommandOptions): Promise<unknown> {
    return this.planned(() => planTagCommand(name, args, options), options);
  }

  /** A fixed number of rounds. Commands and streams take their turns between them. */
  rounds(
    count: number,
    options: InventoryOptions,
    onRead: (read: TagRead) => void,
    onRefusal?: (error?: CaenError) => void,
  ): Rounds {
    return new Rounds(this, count, options, onRead, onRefusal);
  }

  health(options?: JobOptions): Promise<Health> {
    return this.exclusive(readHealth, options);
  }

  /** Finds out how this model behaves, within `limit` ms. It leaves tags, outputs and settings as they were. */
  diagnose(options?: JobOptions & { limit?: number }): Promise<Diagnosis> {
    return diagnose(this, options);
  }

  notifications(
    options: NotificationOptions,
    onRead: (read: TagRead) => void,
    onState: (state: number | CaenError) => void = (state) => typeof state === 'number' || this.warn(state.message),
  ): Notifications {
    return new Notifications(this, options, onRead, onState);
  }

  /** "The only tag" is whichever lies there when the job runs, so such a job must not run late. */
  private waiting({ signal, maxWait, only }: TagOptions): JobOptions {
    return { signal, maxWait: maxWait ?? (only ? this.timeout : undefined) };
  }
}

// A logger's registers of 16 bits, and the RT0005's way to them: register r is word r of the user bank.
import { hasCode } from '../../errors';
import { now } from '../../time';
import { CHUNK, readRange } from '../access/read';
import { writeMemory } from '../access/write-steps';
import type { Contact } from './contact';
import { sensorError } from './models';

export interface Registers {
  read(first: number, count: number): Promise<Buffer>;
  /** The next piece of a long range, which the caller has read as far as `held`. It gives at least one register. */
  readOn(first: number, count: number, held: Buffer): Promise<Buffer>;
  /** It is sent once. `sending` is called just before the step from which the logger may have it. */
  write(first: number, words: Buffer, sending?: () => void): Promise<void>;
  /** Refuses a tag whose plain memory has only passed for registers. A mailbox that answers needs no such proof. */
  assertLogger?(): Promise<void>;
}

/** A job of a download ends after this time, so that a pulse or a stream never waits long. */
const JOB_MS = 100;
const LAST_REGISTER = 0xffe;

export class PlainRegisters implements Registers {
  private isLogger = false;

  constructor(private readonly contact: Contact) {}

  read(first: number, count: number): Promise<Buffer> {
    return this.contact.job((line, tag) => readRange(line, tag, 'user', first * 2, count * 2)).catch(tooSmall);
  }

  async readOn(first: number, count: number): Promise<Buffer> {
    const piece = await this.contact.job(async (line, tag) => {
      const chunks: Buffer[] = [];
      const [until, end] = [now() + JOB_MS, (first + count) * 2];
      try {
        for (let at = first * 2; at < end && (chunks.length === 0 || now() < until); at += CHUNK) {
          chunks.push(await readRange(line, tag, 'user', at, Math.min(CHUNK, end - at)));
        }
      } catch (error) {
        if (chunks.length === 0) tooSmall(error);
      }
      return Buffer.concat(chunks);
    });
    this.isLogger ||= first + piece.length / 2 > LAST_REGISTER;
    return piece;
  }

  /** Another tag may be large enough for the settings, but it does not have the 8 kB of a log. */
  async assertLogger(): Promise<void> {
    if (!this.isLogger) await this.read(LAST_REGISTER, 1);
    this.isLogger = true;
  }

  async write(first: number, data: Buffer, sending?: () => void): Promise<void> {
    await this.assertLogger();
    await this.contact.job((line, tag) => {
      sending?.();
      return writeMemory(line, tag, { bank: 'user', address: first * 2, data }, false);
    });
  }
}

export function tooSmall(error: unknown): never {
  if (!hasCode(error, 'BAD_TAG_ADDRESS')) throw error;
  throw sensorError('This tag has too little memory to be that logger, and nothing was changed. Check the model.');
}

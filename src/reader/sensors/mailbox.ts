// The RT0012 and RT0013 take requests in the first bytes of the user bank, and put their answers behind them:
// message number, command, first register (2), count (2); the number last answered, its result; and then the data.
import { CaenError, hasCode } from '../../errors';
import { prepare } from '../../protocol/codec';
import { hexOf } from '../../protocol/frames';
import { now } from '../../time';
import { argsOf, type Tag } from '../access/choice';
import { CHUNK, readRange } from '../access/read';
import { writeMemory } from '../access/write-steps';
import type { Line } from '../link/line';
import { causeOf, Unanswered, type Contact } from './contact';
import { sensorError } from './models';
import { tooSmall, type Registers } from './registers';

const [READ, WRITE] = [0x12, 0x13];
const [DONE, REFUSED] = [0xac, 0xfc];
const [ANSWER_AT, DATA_AT] = [6, 8];
/** Reading this place makes the logger carry out the request. */
const TRIGGER = { bank: 'epc', address: 62, length: 4 } as const;
/** Registers in one exchange: the stated limit, the most that a known program asks for, and what one read holds. */
const [MOST, USUAL, FEWEST] = [200, 100, 64];
/** Each piece of a log begins with this many registers of the one before, which must be the same again. */
const OVERLAP = 2;
const POLL_MS = 100;

/** When to look for the answer first, and when to give up: the waits of the quicker and the slower known program. */
function waitsFor(command: number, count: number): [first: number, last: number] {
  const steps = Math.floor(count / 2) + 1;
  return command === WRITE ? [200, 1000] : [100 + 7 * steps, Math.max(1000, 200 + 50 * steps)];
}

const user = (line: Line, tag: Tag, address: number, length: number) => readRange(line, tag, 'user', address, length);
const put = (line: Line, tag: Tag, address: number, data: Buffer) =>
  writeMemory(line, tag, { bank: 'user', address, data }, false);
const isResult = (byte?: number) => byte === DONE || byte === REFUSED;
const isRequest = (head: Buffer) => head[1] === READ || head[1] === WRITE;

export class Mailbox implements Registers {
  private most = MOST;
  /** No request is under way, as far as is known. */
  private idle = false;
  private hasAnswered = false;
  /** What the first request has overwritten, for as long as the tag has not shown that it is a logger. */
  private overwritten?: Buffer;

  constructor(private readonly contact: Contact) {}

  async read(first: number, count: number): Promise<Buffer> {
    return (await this.exchange(READ, first, count)) ?? refused(first);
  }

  async write(first: number, words: Buffer, sending?: () => void): Promise<void> {
    if (!(await this.exchange(WRITE, first, words.length / 2, words, sending))) refused(first);
  }

  /** No program is known to ask for the stated limit, so a long piece is checked by the next, and may be refused. */
  async readOn(first: number, count: number, held: Buffer): Promise<Buffer> {
    const again = Math.min(OVERLAP, held.length / 2);
    const size = Math.min(count + again, again === 0 && count <= MOST ? Math.min(USUAL, this.most) : this.most);
    const piece = await this.exchange(READ, first - again, size).catch((error: unknown) => {
      if (size <= FEWEST || !hasCode(error, 'BAD_TAG_ADDRESS')) throw error;
    });
    if (!piece) {
      if (size <= FEWEST) refused(first);
      this.most = size > USUAL ? USUAL : FEWEST;
      return this.readOn(first, count, held);
    }
    if (piece.subarray(0, again * 2).equals(held.subarray(held.length - again * 2))) return piece.subarray(again * 2);
    throw sensorError('The logger gave different values for one place in its log. Download it again.');
  }

  /** After a failure: puts the memory back of a tag that has never answered. Gives the failure, with word of that. */
  async undo(failure: unknown): Promise<unknown> {
    const bytes = this.overwritten;
    if (!bytes || !(failure instanceof CaenError)) return failure;
    const [{ code, details }, message] = [failure, causeOf(failure)];
    try {
      await this.contact.job((line, tag) => put(line, tag, 0, bytes), true);
      return new CaenError(code, `${message} It may not be that logger, so its user memory was put back.`, details);
    } catch {
      const advice = `If the tag is no logger, write ${hexOf(bytes)} back to byte 0 of its user memory.`;
      return new CaenError(code, `${message} ${advice}`, { ...details, bytesWritten: bytes.length });
    }
  }

  /** Gives undefined if the logger refuses. */
  private async exchange(command: number, first: number, count: number, words?: Buffer, sending?: () => void) {
    const before = this.idle ? undefined : await this.awaitIdle();
    this.idle = false;
    const number = await this.contact.job(async (line, tag) => {
      const [answered] = await user(line, tag, ANSWER_AT, 2);
      const request = Buffer.of(answered === 0 ? 1 : 0, command, first >> 8, first & 0xff, count >> 8, count & 0xff);
      const earlier = this.overwritten;
      if (!this.hasAnswered) this.overwritten ??= before?.subarray(0, ANSWER_AT);
      await put(line, tag, 0, request).catch((error: unknown) => {
        if (hasCode(error, 'TAG_LOCKED')) this.overwritten = earlier;
        throw error;
      });
      if (words) await put(line, tag, DATA_AT, words);
      sending?.();
      // This read has an effect, so it goes without the retries of other reads.
      await line.raw(prepare('ReadTagData_EPC_C1G2', { ...argsOf(tag), ...TRIGGER })).catch((error: unknown) => {
        if (this.hasAnswered || !hasCode(error, 'BAD_TAG_ADDRESS')) throw error;
        throw sensorError("The tag does not have a logger's mailbox.");
      });
      return request[0]!;
    });
    const [firstLook, lastLook] = waitsFor(command, count);
    const answer = await this.look(firstLook, lastLook, async (line, tag) => {
      const [answered, result] = await user(line, tag, ANSWER_AT, 2);
      if (answered !== number || !isResult(result)) return undefined;
      this.trust();
      if (result === REFUSED) return {};
      return { data: words ?? (await user(line, tag, DATA_AT, count * 2)) };
    });
    if (answer) {
      this.idle = true;
      return answer.data;
    }
    const silence = `The tag did not answer in its mailbox within ${lastLook} ms.`;
    if (!this.hasAnswered) throw sensorError(silence);
    throw new Unanswered('SENSOR_ERROR', `${silence} Hold it closer, and check its battery.`);
  }

  /**
   * An exchange that a deploy or an outage cut short may still be answered, and that answer would pass for the next
   * one's. So it gets its time first. Gives the head of the mailbox.
   */
  private async awaitIdle(): Promise<Buffer> {
    // Most labels have less memory than one whole read, so they are refused here, before anything is written.
    const memory = await this.contact.job((line, tag) => user(line, tag, 0, CHUNK)).catch(tooSmall);
    const head = memory.subarray(0, DATA_AT);
    const isBlank = head.every((byte) => byte === head[0] && (byte === 0 || byte === 0xff));
    const isUnanswered = isRequest(head) && head[0]! <= 1 && (head[7] === 0 || head[7] === 0xff);
    if (isResult(head[7]) && isRequest(head)) this.trust();
    else if (!this.hasAnswered && !isBlank && !isUnanswered && !isResult(head[7])) {
      throw sensorError(
        `User memory begins with ${hexOf(head)}, which is no logger's mailbox, so nothing was written. ` +
          'Check the model, and let only loggers reach this node. If it is one, write 8 zero bytes there first.',
      );
    }
    if (isRequest(head) && head[0] !== head[ANSWER_AT]) {
      const [, lastLook] = waitsFor(head[1]!, Math.min(MOST, head.readUInt16BE(4)));
      await this.look(0, lastLook, async (line, tag) =>
        (await user(line, tag, ANSWER_AT, 2))[0] === head[0] ? true : undefined,
      );
    }
    return head;
  }

  private trust(): void {
    this.hasAnswered = true;
    this.overwritten = undefined;
  }

  /** Looks until `see` gives something, or the time is up. A logger that is busy may not answer the reader at all. */
  private async look<T>(first: number, last: number, see: (line: Line, tag: Tag) => Promise<T | undefined>) {
    const until = now() + last;
    for (let wait = first; ; wait = POLL_MS) {
      await this.contact.pause(wait);
      const isLast = now() >= until;
      const seen = await this.contact.job(see).catch((error: unknown) => {
        const isSilent = hasCode(error, 'TAG_NOT_PRESENT', 'READ_FAILED', 'INSUFFICIENT_POWER');
        if (isLast || !isSilent) throw error;
      });
      if (seen || isLast) return seen;
    }
  }
}

function refused(register: number): never {
  throw sensorError(`The logger refused the request for its register 0x${register.toString(16)}. Check the model.`);
}

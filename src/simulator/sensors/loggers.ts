// The two ways in which CAEN's loggers show their registers to a reader.
import { refuse } from '../refusal';
import { SimulatedTag, type TagOptions } from '../tag';
import { hexOfWords } from './battery-free';
import type { Logbook } from './logbook';

const [EPC, USER] = [1, 3] as const;
const [READ, WRITE, DONE, REFUSED] = [0x12, 0x13, 0xac, 0xfc];
const [TRIGGER_AT, DATA_AT, MOST_REGISTERS] = [62, 8, 200];

const wordsIn = (bytes: Buffer) => Array.from({ length: bytes.length / 2 }, (_, i) => bytes.readUInt16BE(i * 2));

/** The RT0005: its user bank is its registers. */
export class PlainLoggerTag extends SimulatedTag {
  constructor(
    options: TagOptions,
    readonly logbook: Logbook,
  ) {
    super({ ...options, userSize: logbook.words.length * 2 });
  }

  override read(bank: number, address: number, length: number, password?: string): string {
    const plain = super.read(bank, address, length, password);
    return bank === USER ? hexOfWords(...this.logbook.read(address / 2, plain.length / 4)!) : plain;
  }

  override write(bank: number, address: number, hex: string, password?: string): void {
    super.write(bank, address, hex, password);
    if (bank === USER && !this.logbook.write(address / 2, wordsIn(Buffer.from(hex, 'hex')))) refuse('BAD_TAG_ADDRESS');
  }
}

/** The RT0012 and RT0013: a read at the end of the EPC bank makes them carry out the request in their user bank. */
export class MailboxLoggerTag extends SimulatedTag {
  /** How long an answer takes, in ms. */
  answerTime = 50;
  mostRegisters = MOST_REGISTERS;
  private answer?: { at: number; bytes: Buffer };

  constructor(
    options: TagOptions,
    readonly logbook: Logbook,
  ) {
    super({ ...options, epcSize: TRIGGER_AT, userSize: DATA_AT + MOST_REGISTERS * 2 });
  }

  override read(bank: number, address: number, length: number, password?: string): string {
    if (this.answer && Date.now() >= this.answer.at) {
      this.answer.bytes.copy(this.banks[USER], DATA_AT - 2);
      this.answer = undefined;
    }
    const data = super.read(bank, address, length, password);
    // It does not hear a second call while it works on the first.
    if (bank === EPC && address === TRIGGER_AT) this.answer ??= { at: Date.now() + this.answerTime, bytes: this.act() };
    return data;
  }

  private act(): Buffer {
    const box = this.banks[USER];
    const [first, count] = [box.readUInt16BE(2), box.readUInt16BE(4)];
    let data: number[] | undefined;
    if (count <= this.mostRegisters && box[1] === READ) data = this.logbook.read(first, count);
    if (count <= this.mostRegisters && box[1] === WRITE) {
      data = this.logbook.write(first, wordsIn(box.subarray(DATA_AT, DATA_AT + count * 2))) ? [] : undefined;
    }
    return Buffer.from(hexOfWords((box[0]! << 8) | (data ? DONE : REFUSED), ...(data ?? [])), 'hex');
  }
}

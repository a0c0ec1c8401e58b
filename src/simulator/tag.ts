// A Gen2 tag: four banks, two passwords, locks and kill.
import type { RequestValues } from '../protocol/commands';
import { crc16 } from '../protocol/crc';
import { hexOf } from '../protocol/frames';
import { LOCK_AREAS, shiftOf, type LockArea } from '../protocol/lock';
import { BANKS } from '../protocol/names';
import type { Mask } from '../protocol/request-fields';
import { refuse } from './refusal';
import { SessionFlags } from './session-flags';

export interface TagOptions {
  epc: string;
  tid: string;
  /** Hex that the user bank starts with. */
  user?: string;
  userSize?: number;
  /** How many bytes of EPC fit. */
  epcSize?: number;
  accessPassword?: string;
  killPassword?: string;
  /** Makes it a tag with an ISO number: its PC word has the toggle bit, and this application family. */
  afi?: number;
}

const [RESERVED, EPC, TID, USER] = [0, 1, 2, 3] as const;
const [PERMANENT, LOCKED] = [0b01, 0b10];
const ISO_TOGGLE = 0x100;
const ZERO = '00000000';
/** Bytes in a block of the user bank, for block permalock. */
export const BLOCK_SIZE = 16;

const bitAt = (bytes: Buffer, bit: number) => ((bytes[bit >> 3] ?? 0) >> (7 - (bit % 8))) & 1;

/** A chip with more to it, such as a sensor, overrides `read`, `write` or `customCommand`. */
export class SimulatedTag {
  readonly banks: [reserved: Buffer, epc: Buffer, tid: Buffer, user: Buffer];
  /** The action half of a lock payload. The maker has locked the TID for ever. */
  locks = (LOCKED | PERMANENT) << shiftOf('tid');
  readonly lockedBlocks = new Set<number>();
  /** Bytes that ISO 18000-6B's lock has closed. */
  readonly lockedBytes = new Set<number>();
  hidden = { tid: 0, user: false };
  killed = false;
  epc = '';
  readonly flags = new SessionFlags();
  renamed?: (tag: SimulatedTag, oldEpc: string) => void;

  constructor({ epc, tid, user = '', userSize = 64, epcSize = 32, accessPassword, killPassword, afi }: TagOptions) {
    const size = epc.length / 2;
    this.banks = [
      Buffer.from((killPassword ?? ZERO) + (accessPassword ?? ZERO), 'hex'),
      Buffer.alloc(4 + Math.max(epcSize, size)),
      Buffer.from(tid, 'hex'),
      Buffer.alloc(Math.max(userSize, Math.ceil(user.length / 4) * 2)),
    ];
    this.banks[USER].write(user, 'hex');
    this.banks[EPC].writeUInt16BE((((size / 2) << 11) & 0xf800) | (afi === undefined ? 0 : ISO_TOGGLE | afi), 2);
    this.banks[EPC].write(epc, 4, 'hex');
    this.refresh();
  }

  get pc(): string {
    return hexOf(this.banks[EPC], 2, 4);
  }

  /** As an inventory gets it. */
  get tid(): string | null {
    return this.hidden.tid === 2 ? null : hexOf(this.banks[TID].subarray(0, this.hidden.tid ? 4 : undefined));
  }

  /** With no bank, the first bit counts from the start of the EPC. */
  matches({ mask = '', maskBank, maskAddress = 0, maskBits = 0 }: Mask): boolean {
    if (maskBits === 0) return true;
    const memory = maskBank === undefined ? Buffer.from(this.epc, 'hex') : this.bank(maskBank);
    const wanted = Buffer.from(mask, 'hex');
    if (maskAddress + maskBits > memory.length * 8) return false;
    for (let bit = 0; bit < maskBits; bit++) if (bitAt(wanted, bit) !== bitAt(memory, maskAddress + bit)) return false;
    return true;
  }

  /** Whether the password puts it in the secured state. A wrong one ends the access. */
  secured(password = ZERO): boolean {
    const own = hexOf(this.banks[RESERVED], 4, 8);
    return own === password || (password !== ZERO && refuse('INVALID_PARAMETER'));
  }

  read(bank: number, address: number, length: number, password?: string): string {
    const secured = this.secured(password);
    const hidden =
      bank === USER
        ? this.hidden.user
        : bank === TID && this.hidden.tid > 0 && address + length > (this.tid?.length ?? 0) / 2;
    if (hidden && !secured) refuse('BAD_TAG_ADDRESS');
    // A length of 0 reads the rest of the bank.
    const range = this.range(bank, address, length || this.bank(bank).length - address);
    if (bank === RESERVED) this.assertOpen(bank, address, range.length, secured);
    return hexOf(range);
  }

  write(bank: number, address: number, hex: string, password?: string): void {
    const secured = this.secured(password);
    const data = Buffer.from(hex, 'hex');
    const range = this.range(bank, address, data.length);
    this.assertOpen(bank, address, data.length, secured);
    for (let at = address; bank === USER && at < address + data.length; at++) {
      if (this.lockedBlocks.has(Math.floor(at / BLOCK_SIZE))) refuse('TAG_LOCKED');
    }
    const pcHigh = bank === EPC ? data[2 - address] : undefined;
    if (pcHigh !== undefined) this.range(EPC, 4, (pcHigh >> 3) * 2);
    data.copy(range);
    this.refresh();
  }

  writeEpc(epc: string, nsi: number, password?: string): void {
    const pc = ((epc.length / 4) << 11) | (nsi & 0x1ff);
    this.write(EPC, 2, pc.toString(16).padStart(4, '0') + epc, password);
  }

  lock(payload: number, password?: string): void {
    if (!this.secured(password)) refuse('INVALID_PARAMETER');
    const mask = payload >> 10;
    const next = (this.locks & ~mask) | (payload & mask);
    for (const area of LOCK_AREAS) {
      if (this.state(area) & PERMANENT && this.state(area, next) !== this.state(area)) refuse('TAG_LOCKED');
    }
    this.locks = next;
  }

  /** A plain tag has no commands of its own, and answers with zeros. */
  customCommand({ password, replyLength }: RequestValues<'CustomCommand_EPC_C1G2'>): string {
    this.secured(password);
    return '00'.repeat(replyLength);
  }

  kill(password: string): void {
    if (password === ZERO || password !== hexOf(this.banks[RESERVED], 0, 4)) refuse('KILL_FAILED');
    this.killed = true;
  }

  /** `pointer` and `range` count words of 16 blocks. With a `mask` it locks first. Gives the locked blocks as such a mask. */
  blockPermalock(bank: number, pointer: number, range: number, password: string, mask = ''): string {
    if (!this.secured(password) || bank !== USER || (mask && mask.length !== range * 4)) refuse('INVALID_PARAMETER');
    const blocks = [...Array(range * 16).keys()];
    const wanted = blocks.filter((i) => bitAt(Buffer.from(mask, 'hex'), i)).map((i) => pointer * 16 + i);
    for (const block of [pointer * 16, ...wanted]) this.range(USER, block * BLOCK_SIZE, 2);
    for (const block of wanted) this.lockedBlocks.add(block);
    const state = Buffer.alloc(range * 2);
    for (const i of blocks) if (this.lockedBlocks.has(pointer * 16 + i)) state[i >> 3]! |= 0x80 >> (i % 8);
    return hexOf(state);
  }

  private bank(bank: number): Buffer {
    return this.banks[bank] ?? refuse('INVALID_PARAMETER');
  }

  private range(bank: number, address: number, length: number): Buffer {
    if (address % 2 || length % 2 || length > 128) refuse('INVALID_PARAMETER');
    if (length < 0 || address + Math.max(length, 2) > this.bank(bank).length) refuse('BAD_TAG_ADDRESS');
    return this.bank(bank).subarray(address, address + length);
  }

  private state(area: LockArea, locks = this.locks): number {
    return (locks >> shiftOf(area)) & 0b11;
  }

  private assertOpen(bank: number, address: number, length: number, secured: boolean): void {
    const passwords = [address < 4 && 'killPassword', address + length > 4 && 'accessPassword'];
    for (const area of bank === RESERVED ? passwords.filter(Boolean) : [BANKS[bank]]) {
      const state = this.state(area as LockArea);
      if (state & LOCKED && (state & PERMANENT || !secured)) refuse('TAG_LOCKED');
    }
  }

  private refresh(): void {
    const bank = this.banks[EPC];
    const end = 4 + (bank[2]! >> 3) * 2;
    bank.writeUInt16BE(crc16(bank.subarray(2, end)));
    const oldEpc = this.epc;
    this.epc = hexOf(bank, 4, end);
    if (this.epc !== oldEpc) this.renamed?.(this, oldEpc);
  }
}

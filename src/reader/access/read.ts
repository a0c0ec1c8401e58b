// Reading any range of a tag's memory through commands that move whole words, 128 bytes at most.
import { CaenError, hasCode, invalid } from '../../errors';
import { check, checkOptional, integer } from '../../input';
import { hexOf } from '../../protocol/frames';
import { bankName, type Bank } from '../../protocol/names';
import type { Line } from '../link/line';
import { isWholeTid, WHOLE_TID_BYTES } from './census';
import { argsOf, chooseTag, identified, type Identified, type Tag, type TagOptions } from './choice';

export interface ReadOptions extends TagOptions {
  bank: Bank;
  address?: number;
  /** To the end of the bank, unless given. */
  length?: number;
}

export const CHUNK = 128;
export const ADDRESS_SPACE = 0x10000;
const RESERVED_SIZE = 8;
export const memoryAddress = integer(0, ADDRESS_SPACE - 1);
export const memoryLength = integer(1, ADDRESS_SPACE);
/** Models differ in how they report a read beyond the end of a bank. */
const MAYBE_THE_END = ['BAD_TAG_ADDRESS', 'READ_FAILED', 'TAG_ERROR', 'INVALID_PARAMETER'];

export const wordFloor = (bytes: number) => bytes - (bytes % 2);
export const wordCeil = (bytes: number) => bytes + (bytes % 2);

export function assertInRange(address: number, length: number): void {
  if (address + length > ADDRESS_SPACE) throw invalid(`address and length reach beyond byte ${ADDRESS_SPACE - 1}.`);
}

export async function readRange(line: Line, tag: Tag, bank: Bank, address: number, length: number): Promise<Buffer> {
  const end = wordCeil(address + length);
  const chunks: Buffer[] = [];
  for (let at = wordFloor(address); at < end; at += CHUNK) {
    const size = Math.min(CHUNK, end - at);
    const data = await line.command('ReadTagData_EPC_C1G2', { ...argsOf(tag), bank, address: at, length: size });
    if (data.length !== size * 2) {
      throw new CaenError(
        'PROTOCOL_ERROR',
        `The reader gave ${data.length / 2} bytes for ${size}. Read the tag again.`,
      );
    }
    chunks.push(Buffer.from(data, 'hex'));
  }
  return Buffer.concat(chunks).subarray(address % 2, (address % 2) + length);
}

/** Throws the failure of a read of the word at `at`, unless the bank ends there. */
async function assertEnd(line: Line, tag: Tag, bank: Bank, at: number, error: unknown): Promise<void> {
  if (!hasCode(error, ...MAYBE_THE_END)) throw error;
  // A tag that is drifting out of range fails alike. It is the end only if the word before still reads.
  if (error.code !== 'BAD_TAG_ADDRESS') await readRange(line, tag, bank, at - 2, 2);
}

/** Whether the bank has no word at `at`, which is even and above 0. */
export const endsBefore = (line: Line, tag: Tag, bank: Bank, at: number): Promise<boolean> =>
  readRange(line, tag, bank, at, 2).then(
    () => false,
    (error: unknown) => assertEnd(line, tag, bank, at, error).then(() => true),
  );

/** No command gives a bank's size, so it reads ever smaller pieces until one word is refused. */
async function readToEnd(line: Line, tag: Tag, bank: Bank, address: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let at = wordFloor(address);
  for (let size = CHUNK; at < ADDRESS_SPACE;) {
    size = Math.min(size, ADDRESS_SPACE - at);
    try {
      chunks.push(await readRange(line, tag, bank, at, size));
      at += size;
    } catch (error) {
      if (!hasCode(error, ...MAYBE_THE_END) || (size === 2 && chunks.length === 0)) throw error;
      if (size > 2) {
        size = wordCeil(size / 2);
        continue;
      }
      await assertEnd(line, tag, bank, at, error);
      break;
    }
  }
  return Buffer.concat(chunks).subarray(address % 2);
}

export function planRead(options: ReadOptions) {
  const choice = chooseTag(options);
  const bank = check('bank', bankName, options.bank);
  const address = check('address', memoryAddress, options.address ?? 0);
  let length = checkOptional('length', memoryLength, options.length);
  if (bank === 'reserved' && address < RESERVED_SIZE) length ??= RESERVED_SIZE - address;
  assertInRange(address, length ?? 1);
  return async (line: Line): Promise<Identified & { data: Buffer }> => {
    const tag = await choice.find(line);
    const data = await (length ? readRange(line, tag, bank, address, length) : readToEnd(line, tag, bank, address));
    const read = bank === 'tid' && address === 0 ? hexOf(data.subarray(0, WHOLE_TID_BYTES)) : undefined;
    return { ...identified({ ...tag, tid: tag.tid ?? (isWholeTid(read) ? read : undefined) }, options), data };
  };
}

// Writing a tag: memory, a new EPC or a password. Each is one unbroken job, and no write is ever sent twice.
import { CaenError, invalid, messageOf } from '../../errors';
import { check, choice, epcWords, hex, password, secret, type HexInput } from '../../input';
import { hexOf } from '../../protocol/frames';
import { bankName, BANKS, type Bank } from '../../protocol/names';
import type { Mask } from '../../protocol/request-fields';
import type { Line } from '../link/link';
import { argsOf, chooseTag, NO_PASSWORD, type Tag, type TagOptions } from './choice';
import { ADDRESS_SPACE, assertInRange, CHUNK, memoryAddress, readRange, wordFloor } from './read';

export const writeTarget = choice(['memory', 'epc', 'accessPassword', 'killPassword']);

export interface WriteOptions extends TagOptions {
  /** `memory` unless given. Only that takes a bank and an address. */
  target?: 'memory' | 'epc' | 'accessPassword' | 'killPassword';
  bank?: Bank;
  address?: number;
  data: HexInput;
  /** Reads back and compares, unless switched off. */
  verify?: boolean;
}

export interface Written {
  /** The EPC that the tag has now. */
  epc: string;
  bytesWritten: number;
}

interface Write {
  bank: Bank;
  address: number;
  data: Buffer;
}

const PC_ADDRESS = 2;
const EPC_ADDRESS = 4;
const PASSWORD_ADDRESS = { killPassword: 0, accessPassword: 4 };
/** In the PC word's first byte. The tag works these two bits out itself, whatever is written. */
const PC_COMPUTED = 0b110;

const epcSize = (pcHigh: number) => (pcHigh >> 3) * 2;

/** `image` holds a bank from `start`. Gives it as the write will leave it. */
function overlaid(image: Buffer, start: number, { address, data }: Write): Buffer {
  return Buffer.from(image.map((byte, i) => data[start + i - address] ?? byte));
}

/** How to name the tag once the write is done, since it may change the EPC or the access password. */
async function tagAfter(line: Line, tag: Tag, write: Write, known?: Buffer): Promise<Tag> {
  if (write.bank === 'reserved') {
    const before = Buffer.from(tag.password ?? NO_PASSWORD, 'hex');
    return { ...tag, password: hexOf(overlaid(before, PASSWORD_ADDRESS.accessPassword, write)) };
  }
  if (write.bank !== 'epc') return tag;
  const old = Buffer.from(tag.epc, 'hex');
  const size = write.address === PC_ADDRESS ? epcSize(write.data[0]!) : old.length;
  const before = size > old.length ? (known ?? (await readRange(line, tag, 'epc', EPC_ADDRESS, size))) : old;
  const epc = hexOf(overlaid(before.subarray(0, size), EPC_ADDRESS, write));
  return { ...tag, epc, mask: tag.mask?.maskBank === BANKS.indexOf('epc') ? undefined : tag.mask };
}

/** A write that starts or ends inside a word keeps the byte beside it. */
async function inWholeWords(line: Line, tag: Tag, { bank, address, data }: Write): Promise<Write> {
  const end = address + data.length;
  const neighbour = (at: number, needed: number) => (needed ? readRange(line, tag, bank, at, 1) : Buffer.alloc(0));
  const parts = [await neighbour(address - 1, address % 2), data, await neighbour(end, end % 2)];
  return { bank, address: wordFloor(address), data: Buffer.concat(parts) };
}

async function verify(line: Line, tag: Tag, { bank, address, data }: Write): Promise<void> {
  const held = await readRange(line, tag, bank, address, data.length).catch((error: unknown) => {
    const cause = `The write was accepted, but could not be read back: ${messageOf(error)}`;
    throw new CaenError('VERIFY_FAILED', `${cause} Read the tag before you write it again.`);
  });
  const ignored = (i: number) => (bank === 'epc' && address + i === PC_ADDRESS ? PC_COMPUTED : 0);
  const wrong = data.findIndex((byte, i) => ((byte ^ held[i]!) & ~ignored(i)) !== 0);
  if (wrong < 0) return;
  const where = `byte ${address + wrong} of the ${bank} bank`;
  throw new CaenError(
    'VERIFY_FAILED',
    `The tag does not hold what was written, from ${where}. Bring it closer and write again.`,
  );
}

async function writeMemory(line: Line, tag: Tag, asked: Write, verified: boolean, known?: Buffer): Promise<Tag> {
  const write = await inWholeWords(line, tag, asked);
  const after = await tagAfter(line, tag, write, known);
  for (let done = 0; done < write.data.length; done += CHUNK) {
    const args = { bank: write.bank, address: write.address + done, data: write.data.subarray(done, done + CHUNK) };
    await line
      .command('WriteTagData_EPC_C1G2', { ...argsOf(done === 0 ? tag : after), ...args })
      .catch((error: unknown) => {
        if (!(error instanceof CaenError)) throw error;
        const bytesWritten = Math.max(0, done - (asked.address % 2));
        const progress = ` ${bytesWritten} of ${asked.data.length} bytes were written; the tag may hold part of the rest.`;
        const message = error.message + (write.data.length > CHUNK ? progress : '');
        throw new CaenError(error.code, message, { ...error.details, bytesWritten });
      });
  }
  if (verified) await verify(line, after, write);
  return after;
}

async function writeEpc(line: Line, tag: Tag, epc: Buffer, verified: boolean): Promise<Tag> {
  const write: Write = { bank: 'epc', address: EPC_ADDRESS, data: epc };
  if (tag.epc === '' && !tag.mask) {
    // A tag with an empty EPC cannot be named. It was just found to be alone, so it is the one that answers.
    const after = { ...tag, epc: hexOf(epc) };
    await line.command('ProgramID_EPC_C1G2', { ...argsOf(after), id: epc });
    if (verified) await verify(line, after, write);
    return after;
  }
  if (epc.length * 2 === tag.epc.length) return writeMemory(line, tag, write, verified);
  // Reading as far as the new EPC goes shows that it fits, before the PC word promises that it does.
  const held = await readRange(line, tag, 'epc', PC_ADDRESS, 2 + epc.length);
  const pc = Buffer.of(((epc.length / 2) << 3) | (held[0]! & 0b111), held[1]!);
  const data = Buffer.concat([pc, epc]);
  return writeMemory(line, tag, { bank: 'epc', address: PC_ADDRESS, data }, verified, held.subarray(2));
}

function memoryWrite(options: WriteOptions): Write {
  const bank = check('bank', bankName, options.bank);
  const address = check('address', memoryAddress, options.address ?? 0);
  const input = hex(1, ADDRESS_SPACE);
  const data = Buffer.from(check('data', bank === 'reserved' ? secret(input) : input, options.data), 'hex');
  assertInRange(address, data.length);
  if (bank === 'epc' && (address < PC_ADDRESS || (address === PC_ADDRESS && epcSize(data[0]!) === 0))) {
    throw invalid("address is in the tag's CRC, or leaves it with no EPC. To change the EPC, choose the target EPC.");
  }
  return { bank, address, data };
}

function assertMaskSurvives({ bank, address, data }: Write, mask?: Mask): void {
  if (!mask || bank === 'epc' || mask.maskBank !== BANKS.indexOf(bank)) return;
  const { maskAddress = 0, maskBits = mask.mask!.length * 4 } = mask;
  if (address * 8 < maskAddress + maskBits && maskAddress < (address + data.length) * 8) {
    throw invalid('mask covers memory that this write changes, so the tag would be lost midway. Choose it by TID.');
  }
}

export function planWrite(options: WriteOptions): (line: Line) => Promise<Written> {
  const choice = chooseTag(options);
  const target = check('target', writeTarget, options.target ?? 'memory');
  const verified = options.verify !== false;
  if (target === 'epc') {
    const epc = Buffer.from(check('data (the new EPC)', epcWords, options.data), 'hex');
    return async (line) => {
      const after = await writeEpc(line, await choice.find(line), epc, verified);
      return { epc: after.epc, bytesWritten: epc.length };
    };
  }
  const write: Write =
    target === 'memory'
      ? memoryWrite(options)
      : {
          bank: 'reserved',
          address: PASSWORD_ADDRESS[target],
          data: Buffer.from(check('data (the new password)', password, options.data), 'hex'),
        };
  assertMaskSurvives(write, choice.mask);
  return async (line) => {
    const after = await writeMemory(line, await choice.find(line), write, verified);
    return { epc: after.epc, bytesWritten: write.data.length };
  };
}

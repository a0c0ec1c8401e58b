// Writing a tag that has been found. Each step gives the tag as it must be named afterwards, and sends no write twice.
import { CaenError, messageOf } from '../../errors';
import { decodeEpc } from '../../identity/decode';
import { hexOf } from '../../protocol/frames';
import { BANKS, type Bank } from '../../protocol/names';
import type { Line } from '../link/line';
import { argsOf, NO_PASSWORD, type Tag } from './choice';
import { CHUNK, readRange, wordFloor } from './read';

export interface Write {
  bank: Bank;
  address: number;
  data: Buffer;
}

export const PC_ADDRESS = 2;
const EPC_ADDRESS = 4;
export const PASSWORD_ADDRESS = { killPassword: 0, accessPassword: 4 };
/** In the PC word's first byte. The tag works these two bits out itself, whatever is written. */
const PC_COMPUTED = 0b110;
/** Of the PC word. With the toggle set, the low byte is an ISO application family and the EPC is not GS1's. */
const [PC_LENGTH, PC_TOGGLE, PC_FAMILY] = [0xf800, 0x0100, 0x00ff];
/** After these the tag is known to be as it was. */
const UNTOUCHED = ['TAG_LOCKED', 'NOT_CONNECTED'];
export const EPC_IN_DOUBT = ' The EPC may have changed in part: run an inventory to see what the tag is called now.';

export const epcSize = (pcHigh: number) => (pcHigh >> 3) * 2;

/** A tag is written a word at a time, so a failure can leave it with an EPC that is neither the old nor the new one. */
function failedWrite(error: unknown, bank: Bank, bytesWritten: number, progress = ''): unknown {
  if (!(error instanceof CaenError)) return error;
  const doubt = bank === 'epc' && !UNTOUCHED.includes(error.code) ? EPC_IN_DOUBT : '';
  return new CaenError(error.code, error.message + progress + doubt, { ...error.details, bytesWritten });
}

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
  const doubt = bank === 'epc' ? EPC_IN_DOUBT : '';
  const held = await readRange(line, tag, bank, address, data.length).catch((error: unknown) => {
    const cause = `The write was accepted, but could not be read back: ${messageOf(error)}`;
    throw new CaenError('VERIFY_FAILED', `${cause} Read the tag before you write it again.${doubt}`);
  });
  const ignored = (i: number) => (bank === 'epc' && address + i === PC_ADDRESS ? PC_COMPUTED : 0);
  const wrong = data.findIndex((byte, i) => ((byte ^ held[i]!) & ~ignored(i)) !== 0);
  if (wrong < 0) return;
  const where = `byte ${address + wrong} of the ${bank} bank`;
  throw new CaenError(
    'VERIFY_FAILED',
    `The tag does not hold what was written, from ${where}. Bring it closer and write again.${doubt}`,
  );
}

export async function writeMemory(line: Line, tag: Tag, asked: Write, verified: boolean, known?: Buffer): Promise<Tag> {
  const write = await inWholeWords(line, tag, asked);
  const after = await tagAfter(line, tag, write, known);
  for (let done = 0; done < write.data.length; done += CHUNK) {
    const args = { bank: write.bank, address: write.address + done, data: write.data.subarray(done, done + CHUNK) };
    await line
      .command('WriteTagData_EPC_C1G2', { ...argsOf(done === 0 ? tag : after), ...args })
      .catch((error: unknown) => {
        const bytesWritten = Math.max(0, done - (asked.address % 2));
        const progress = ` ${bytesWritten} of ${asked.data.length} bytes were written; the tag may hold part of the rest.`;
        throw failedWrite(error, write.bank, bytesWritten, write.data.length > CHUNK ? progress : '');
      });
  }
  if (verified) await verify(line, after, write);
  return after;
}

/** With `notIso`, which a GS1 EPC implies, the PC word no longer says that the tag has an ISO number. */
export async function writeEpc(line: Line, tag: Tag, epc: Buffer, verified: boolean, notIso = false): Promise<Tag> {
  const write: Write = { bank: 'epc', address: EPC_ADDRESS, data: epc };
  if (tag.epc === '' && !tag.mask) {
    // A tag with an empty EPC cannot be named. It was just found to be alone, so it is the one that answers.
    const after = { ...tag, epc: hexOf(epc) };
    await line.command('ProgramID_EPC_C1G2', { ...argsOf(after), id: epc }).catch((error: unknown) => {
      throw failedWrite(error, 'epc', 0);
    });
    if (verified) await verify(line, after, write);
    return after;
  }
  // Reading as far as the new EPC goes shows that it fits, before the PC word promises that it does.
  const held = await readRange(line, tag, 'epc', PC_ADDRESS, 2 + epc.length);
  const before = held.readUInt16BE();
  const leavesIso = before & PC_TOGGLE && (notIso || decodeEpc(hexOf(epc)));
  const pc = (before & ~PC_LENGTH & ~(leavesIso ? PC_TOGGLE | PC_FAMILY : 0)) | ((epc.length / 2) << 11);
  if (pc === before) return writeMemory(line, tag, write, verified);
  const data = Buffer.concat([Buffer.of(pc >> 8, pc & 0xff), epc]);
  return writeMemory(line, tag, { bank: 'epc', address: PC_ADDRESS, data }, verified, held.subarray(2));
}

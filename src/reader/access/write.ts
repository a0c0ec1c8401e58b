// Writing a tag: memory, a new EPC or a password. The input is checked at once, and the rest is one unbroken job.
import { invalid } from '../../errors';
import { check, choice, epcWords, hex, password, secret, type HexInput } from '../../input';
import { bankName, BANKS, type Bank } from '../../protocol/names';
import type { Mask } from '../../protocol/request-fields';
import type { Line } from '../link/line';
import { chooseTag, identified, type Identified, type TagOptions } from './choice';
import { ADDRESS_SPACE, assertInRange, endsBefore, memoryAddress } from './read';
import { epcSize, PASSWORD_ADDRESS, PC_ADDRESS, writeEpc, writeMemory, type Write } from './write-steps';

export const writeTarget = choice(['memory', 'epc', 'accessPassword', 'killPassword']);

export interface WriteOptions extends TagOptions {
  /** `memory` unless given. Only that takes a bank and an address. */
  target?: 'memory' | 'epc' | 'accessPassword' | 'killPassword';
  bank?: Bank;
  address?: number;
  data: HexInput;
  /** For memory: a zero byte follows the data, unless the bank ends there. */
  terminate?: boolean;
  /** For an EPC that is no ISO number, such as text: clears the PC word's ISO toggle and AFI, as a GS1 EPC does. */
  notIso?: boolean;
  /** Reads back and compares, unless switched off. */
  verify?: boolean;
}

export interface Written extends Identified {
  bytesWritten: number;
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

/**
 * Many datasheets count in words, where the EPC and the access password begin at 2. Here addresses are bytes. Gives a
 * warning where a write looks like that mistake.
 */
export function wordCountingIn({ target = 'memory', bank, address, data }: WriteOptions): string | undefined {
  const bytes = Buffer.from(hex(1, ADDRESS_SPACE).parse(data) ?? '', 'hex');
  if (target !== 'memory' || address !== 2 || bytes.length <= 2) return undefined;
  const advice = (what: string, hit: string) =>
    `Addresses count bytes, not words: byte 2 is ${hit}, and ${what} begins at byte 4. ` +
    `If you meant to change ${what}, choose that under "Write".`;
  if (bank === 'reserved') return advice('the access password', 'the middle of the kill password');
  const beginsWithPc = epcSize(bytes[0]!) === bytes.length - 2;
  return bank === 'epc' && !beginsWithPc ? advice('the EPC', 'the PC word') : undefined;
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
      const after = await writeEpc(line, await choice.find(line), epc, verified, options.notIso);
      return { ...identified(after, options), bytesWritten: epc.length };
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
  const terminate = target === 'memory' && options.terminate === true;
  const whole = terminate ? { ...write, data: Buffer.concat([write.data, Buffer.of(0)]) } : write;
  assertMaskSurvives(whole, choice.mask);
  return async (line) => {
    const tag = await choice.find(line);
    const end = write.address + write.data.length;
    const full =
      terminate && end % 2 === 0 && (end === ADDRESS_SPACE || (await endsBefore(line, tag, write.bank, end)));
    const done = full ? write : whole;
    return { ...identified(await writeMemory(line, tag, done, verified), options), bytesWritten: done.data.length };
  };
}

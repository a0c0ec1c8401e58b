// Matching a mask on a model that cannot do so in an inventory, by reading the memory of each tag in the field.
import { CaenError, hasCode } from '../../errors';
import type { Mask } from '../../protocol/request-fields';
import type { Line } from '../link/line';
import { takeCensus, type Census } from './census';

/** Each costs a command, and the line is held meanwhile. */
const MOST_TAGS = 50;

async function matches(line: Line, source: string, id: string, given: Mask): Promise<boolean> {
  const { mask = '', maskBank: bank = 0, maskAddress = 0, maskBits = mask.length * 4 } = given;
  const [from, to] = [Math.floor(maskAddress / 16), Math.ceil((maskAddress + maskBits) / 16)];
  try {
    const held = await line.command('ReadTagData_EPC_C1G2', {
      source,
      id,
      bank,
      address: from * 2,
      length: (to - from) * 2,
    });
    const bits = BigInt.asUintN(maskBits, BigInt(`0x${held}`) >> BigInt(to * 16 - maskAddress - maskBits));
    return bits === BigInt(`0x${mask}`) >> BigInt(mask.length * 4 - maskBits);
  } catch (error) {
    if (hasCode(error, 'BAD_TAG_ADDRESS', 'TAG_NOT_PRESENT')) return false;
    throw error;
  }
}

/** `refusal` is thrown where the tags cannot each be named, or are too many. */
export async function matchByReading(line: Line, source: string, mask: Mask, refusal: CaenError): Promise<Census> {
  const { count, epcs } = await takeCensus(line, source);
  if (count > MOST_TAGS || epcs.includes('')) throw refusal;
  if (count > epcs.length) {
    const cause = 'Tags in the field share an EPC, and this model cannot tell them apart by this mask';
    throw new CaenError('MULTIPLE_TAGS', `${cause}, so nothing was done. Take the others away, or lower the power.`);
  }
  const found: string[] = [];
  for (const epc of epcs) if (await matches(line, source, epc, mask)) found.push(epc);
  return { count: found.length, epcs: found };
}

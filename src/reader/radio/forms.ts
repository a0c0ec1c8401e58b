// The request for an inventory, on a model that lacks some of what it asks for. No I/O.
import { Flag } from '../../protocol/attributes';
import type { Request } from '../../protocol/codec';
import { BANKS } from '../../protocol/names';
import type { TagRecord } from '../../protocol/records';
import type { Mask } from '../../protocol/request-fields';
import { EPC_FIRST_BIT, inventoryRequest, type InventoryOptions } from '../inventory';
import { isMasked } from './sources';

/** An inventory as it is wanted. */
export interface Wish {
  options: InventoryOptions;
  flags: number;
}

export interface Form {
  request: Request<'InventoryTag'>;
  /** Whether a record fits the mask, as far as the record shows. */
  fits?: (record: TagRecord) => boolean;
  /** The mask is not sent, so records need this many bits of TID. Infinity where no record could show a match. */
  tidBits?: number;
}

/** What an inventory can do without, the most often refused first. */
const PARTS = ['frequency', 'phase', 'xpc', 'pc', 'tid'] as const;
export type Feature = (typeof PARTS)[number] | 'maskBank';

export function featuresOf({ options, flags }: Wish): Feature[] {
  const request = inventoryRequest(options, flags);
  const hasBank = isMasked(request) && request.values.maskBank !== undefined;
  return [...(hasBank ? (['maskBank'] as const) : []), ...PARTS.filter((part) => flags & Flag[part])];
}

/** Gives a test of hex digits against the mask. Digits that end before the mask does give undefined. */
function matcher(mask: string, firstBit: number, bits: number): (digits?: string | null) => boolean | undefined {
  const [from, to] = [Math.floor(firstBit / 4), Math.ceil((firstBit + bits) / 4)];
  const wanted = BigInt(`0x${mask}`) >> BigInt(mask.length * 4 - bits);
  const [spare, all] = [BigInt(to * 4 - firstBit - bits), (1n << BigInt(bits)) - 1n];
  const whole = firstBit % 4 === 0 && bits % 4 === 0 ? mask.slice(0, bits / 4) : undefined;
  return (digits) => {
    if (!digits || digits.length < to) return undefined;
    return whole ? digits.startsWith(whole, from) : ((BigInt(`0x${digits.slice(from, to)}`) >> spare) & all) === wanted;
  };
}

export function formOf({ options, flags: wanted }: Wish, without: readonly Feature[]): Form {
  const flags = PARTS.reduce((left, part) => (without.includes(part) ? left & ~Flag[part] : left), wanted);
  const request = inventoryRequest(options, flags);
  if (!isMasked(request)) return { request };
  const { mask = '', maskBank, maskAddress = 0, maskBits = mask.length * 4 } = request.values as Mask;
  const bank = maskBank === undefined ? undefined : BANKS[maskBank];
  const bankless = bank !== undefined && without.includes('maskBank');

  // With no bank, the first bit counts from the start of the EPC.
  const inEpc = bank === undefined ? maskAddress : bank === 'epc' ? maskAddress - EPC_FIRST_BIT : -1;
  if (inEpc >= 0) {
    const matches = matcher(mask, inEpc, maskBits);
    return {
      request: bankless ? inventoryRequest({ ...options, maskBank: undefined, maskAddress: inEpc }, flags) : request,
      fits: ({ id }) => matches(id) !== false,
    };
  }
  const plain = { ...options, mask: undefined };
  if (bank !== 'tid') return bankless ? { request: inventoryRequest(plain, flags), tidBits: Infinity } : { request };
  const matches = matcher(mask, maskAddress, maskBits);
  if (!bankless) return { request, fits: ({ tid }) => matches(tid) !== false };
  if (without.includes('tid')) return { request: inventoryRequest(plain, flags), tidBits: Infinity };
  return {
    request: inventoryRequest(plain, flags | Flag.tid),
    fits: ({ tid }) => matches(tid) === true,
    tidBits: maskAddress + maskBits,
  };
}

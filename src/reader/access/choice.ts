// Which tag an operation acts on. Choosing is a step of its own, so that one job can do several things to one tag.
import { invalid } from '../../errors';
import { check, checkOptional, hexDigits, password, tagId, type HexInput } from '../../input';
import { prepare } from '../../protocol/codec';
import { bankName, BANKS, sourceName } from '../../protocol/names';
import type { Mask, MaskArgs } from '../../protocol/request-fields';
import { withFirstBit } from '../inventory';
import type { Line } from '../link/line';
import type { JobOptions } from '../link/queue';
import { findByMask, findByTid, findOnly, type Found } from './find';

/** Give one of `epc`, `mask` and `only`. */
export interface TagOptions extends MaskArgs, JobOptions {
  source?: string;
  epc?: HexInput;
  /** With `epc`: no other tag with that EPC is touched. A read whose TID was missed has null, which refuses twins. */
  tid?: HexInput | null;
  /** The only tag in the field. It is refused where there is none, or more than one. */
  only?: boolean;
  password?: HexInput;
  /** Adds the tag's `tid` to the result, where choosing the tag has shown it. */
  withTid?: boolean;
}

/** One tag, as commands name it. */
export interface Tag extends Found {
  source: string;
  password?: string;
}

export interface Identified {
  /** The EPC that the tag has now. */
  epc: string;
  tid?: string;
}

export const NO_PASSWORD = '00000000';

export const argsOf = ({ source, epc, mask, password }: Tag) => ({
  source,
  ...(mask ?? { id: epc }),
  password: password === NO_PASSWORD ? undefined : password,
});

export const identified = ({ epc, tid }: Tag, { withTid }: TagOptions): Identified =>
  withTid && tid ? { epc, tid } : { epc };

/** Checks the options now, and gives the step that finds the tag. `byEpc` is for commands that take no mask. */
export function chooseTag(options: TagOptions, byEpc = false): { mask?: Mask; find(line: Line): Promise<Tag> } {
  const source = check('source', sourceName, options.source ?? 'Source_0');
  const tag = { source, password: checkOptional('password', password, options.password) };
  const step = (find: (line: Line) => Found | Promise<Found>) => ({
    find: async (line: Line) => ({ ...tag, ...(await find(line)) }),
  });
  const ways = [options.only, options.mask, options.epc].filter((way) => way !== undefined && way !== false);
  if (ways.length > 1) throw invalid('Choose the tag in one way: by epc, by mask, or as the only one.');
  if (options.tid && options.epc === undefined) {
    throw invalid('tid goes with epc. To choose a tag by its TID alone, give the TID as a mask.');
  }
  if (options.only) return step((line) => findOnly(line, source));
  if (options.mask === undefined) {
    const epc = check('epc', tagId, options.epc);
    const tid = options.tid === null ? null : checkOptional('tid', tagId, options.tid);
    return step((line) => (tid === undefined ? { epc } : findByTid(line, source, epc, tid, byEpc)));
  }
  const mask = withFirstBit({
    mask: check('mask', hexDigits, options.mask),
    maskBank: BANKS.indexOf(check('maskBank', bankName, options.maskBank)),
    maskAddress: options.maskAddress,
    maskBits: options.maskBits,
  });
  prepare('ReadTagData_EPC_C1G2', { ...mask, bank: 0, address: 0, length: 2 });
  return { mask, ...step((line) => findByMask(line, source, mask, byEpc)) };
}

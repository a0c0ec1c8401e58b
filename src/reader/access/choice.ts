// Which tag an operation acts on. Where that is not an EPC, the field is looked at first.
import { CaenError, invalid, isRefusal, unlessRefused } from '../../errors';
import { check, checkOptional, hexDigits, password, tagId, type HexInput } from '../../input';
import { Flag } from '../../protocol/attributes';
import { prepare } from '../../protocol/codec';
import { bankName, BANKS, sourceName } from '../../protocol/names';
import type { TagRecord } from '../../protocol/records';
import type { Mask, MaskArgs } from '../../protocol/request-fields';
import { withFirstBit } from '../inventory';
import type { Line } from '../link/link';
import type { JobOptions } from '../link/queue';

/** Give one of `epc`, `mask` and `only`. */
export interface TagOptions extends MaskArgs, JobOptions {
  source?: string;
  epc?: HexInput;
  /** The only tag in the field. It is refused where there is none, or more than one. */
  only?: boolean;
  password?: HexInput;
}

/** One tag, as commands name it. */
export interface Tag {
  epc: string;
  source: string;
  password?: string;
  mask?: Mask;
}

export const NO_PASSWORD = '00000000';
/** One round can miss a tag. */
const ROUNDS = 2;
/** A TID this short gives the kind of chip and no serial number. */
const TID_CLASS_DIGITS = 8;

export const argsOf = ({ source, epc, mask, password }: Tag) => ({
  source,
  ...(mask ?? { id: epc }),
  password: password === NO_PASSWORD ? undefined : password,
});

/** Checks the options now, and gives the step that finds the tag. */
export function chooseTag(options: TagOptions): { mask?: Mask; find(line: Line): Promise<Tag> } {
  const source = check('source', sourceName, options.source ?? 'Source_0');
  const tag = { source, password: checkOptional('password', password, options.password) };
  const ways = [options.only, options.mask, options.epc].filter((way) => way !== undefined && way !== false);
  if (ways.length > 1) throw invalid('Choose the tag in one way: by epc, by mask, or as the only one.');
  if (options.only) return { find: async (line) => ({ ...tag, epc: await findOne(line, source, {}) }) };
  if (options.mask === undefined) {
    const epc = check('epc', tagId, options.epc);
    return { find: () => Promise.resolve({ ...tag, epc }) };
  }
  const mask = withFirstBit({
    mask: check('mask', hexDigits, options.mask),
    maskBank: BANKS.indexOf(check('maskBank', bankName, options.maskBank)),
    maskAddress: options.maskAddress,
    maskBits: options.maskBits,
  });
  prepare('ReadTagData_EPC_C1G2', { ...mask, bank: 0, address: 0, length: 2 });
  return { mask, find: async (line) => ({ ...tag, mask, epc: await findOne(line, source, mask) }) };
}

async function findOne(line: Line, source: string, mask: Mask): Promise<string> {
  // A tag that a running inventory has put to sleep would not answer, and could still be written.
  await unlessRefused(line.command('ResetSession_EPC_C1G2', { source }));
  let flags: number = Flag.tid;
  const rounds: TagRecord[][] = [];
  while (rounds.length < ROUNDS) {
    try {
      rounds.push(await line.command('InventoryTag', { source, ...mask, flags }));
    } catch (error) {
      if (flags === 0 || !isRefusal(error)) throw error;
      flags = 0;
    }
  }
  const count = countTags(rounds);
  if (count === 1) return rounds.flat()[0]!.id;
  const where = mask.mask ? `match the mask on ${source}` : `are in the field of ${source}`;
  if (count === 0) {
    throw new CaenError('TAG_NOT_PRESENT', `No tags ${where}, so nothing was done. Bring the tag closer.`);
  }
  const advice = mask.mask ? 'Use a longer mask, such as the whole TID.' : 'Take the others away, or lower the power.';
  throw new CaenError('MULTIPLE_TAGS', `${count} tags ${where}, so nothing was done. ${advice}`);
}

/** The least number of tags that explains the rounds, erring towards more. */
function countTags(rounds: TagRecord[][]): number {
  const all = rounds.flat();
  const serialOf = ({ tid }: TagRecord) => (tid && tid.length > TID_CLASS_DIGITS ? tid : undefined);
  const distinct = (values: unknown[]) => new Set(values.filter((value) => value !== undefined)).size;
  // Without TIDs, one EPC twice on one antenna in one round may be two blank tags.
  const twins = rounds.flatMap((round) =>
    round.map((record) => {
      const same = round.filter(({ id, readPoint }) => id === record.id && readPoint === record.readPoint);
      return same.every(serialOf) ? 1 : same.length;
    }),
  );
  const tids = all.map(({ tid }) => tid ?? undefined);
  return twins.reduce((most, n) => Math.max(most, n), Math.max(distinct(all.map(({ id }) => id)), distinct(tids)));
}

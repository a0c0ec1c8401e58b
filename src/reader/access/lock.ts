// Locking and killing a tag.
import { invalid } from '../../errors';
import { check, password } from '../../input';
import { blockList, isPermanent, lockChoices, lockPayload, type Locks } from '../../protocol/lock';
import { notAllowed, type CommandOptions } from '../core';
import type { Line } from '../link/line';
import { argsOf, chooseTag, identified, NO_PASSWORD, type Identified, type Tag, type TagOptions } from './choice';

export type KillOptions = TagOptions & CommandOptions;
export type LockOptions = KillOptions & { locks: Locks };
/** `blocks` are numbers of blocks in the user bank. The chip's maker sets the size of a block. */
export type BlockPermalockOptions = KillOptions & { blocks: number[] };

type Step = (line: Line, tag: Tag) => Promise<unknown>;

const BLOCKS_PER_WORD = 16;

function plan(options: KillOptions, act: Step, byEpc = false) {
  const choice = chooseTag(options, byEpc);
  return async (line: Line): Promise<Identified> => {
    const tag = await choice.find(line);
    await act(line, tag);
    return identified(tag, options);
  };
}

function assertAllowed(what: string, options: CommandOptions): void {
  if (options.allowIrreversible !== true) throw notAllowed(what);
}

/** Checks the locks now, and gives the step that sets them on a tag that has been found. */
export function lockStep(options: CommandOptions & { locks: Locks }): Step {
  const payload = lockPayload(check('locks', lockChoices, options.locks));
  if (isPermanent(payload)) assertAllowed('A permanent lock or unlock', options);
  return (line, tag) => line.command('LockTag_EPC_C1G2', { ...argsOf(tag), payload });
}

export const planLock = (options: LockOptions) => plan(options, lockStep(options));

export function planKill(options: KillOptions) {
  assertAllowed('A kill', options);
  const kill = check('password (the kill password)', password, options.password);
  if (kill === NO_PASSWORD)
    throw invalid('password is zero, which cannot kill. Write a kill password to the tag first.');
  return plan(options, (line, tag) => line.command('KillTag_EPC_C1G2', { ...argsOf(tag), password: kill }));
}

export function planBlockPermalock(options: BlockPermalockOptions) {
  assertAllowed('A block permalock', options);
  const blocks = check('blocks', blockList, options.blocks);
  const blockPointer = Math.floor(Math.min(...blocks) / BLOCKS_PER_WORD);
  const blockRange = Math.floor(Math.max(...blocks) / BLOCKS_PER_WORD) - blockPointer + 1;
  const blockMask = Buffer.alloc(blockRange * 2);
  for (const block of blocks) blockMask[(block >> 3) - blockPointer * 2]! |= 0x80 >> (block % 8);
  const args = { bank: 'user', blockPointer, blockRange, blockMask };
  const act: Step = (line, tag) =>
    line.command('LockBlockPermalock_EPC_C1G2', { ...argsOf(tag), id: tag.epc, ...args });
  return plan(options, act, true);
}

// Locking and killing a tag.
import { invalid } from '../../errors';
import { check, password } from '../../input';
import { blockList, isPermanent, lockChoices, lockPayload, type Locks } from '../../protocol/lock';
import { notAllowed, type CommandOptions } from '../core';
import type { Line } from '../link/link';
import { argsOf, chooseTag, NO_PASSWORD, type Tag, type TagOptions } from './choice';

export type KillOptions = TagOptions & CommandOptions;
export type LockOptions = KillOptions & { locks: Locks };
/** `blocks` are numbers of blocks in the user bank. The chip's maker sets the size of a block. */
export type BlockPermalockOptions = KillOptions & { blocks: number[] };

const BLOCKS_PER_WORD = 16;

function plan(options: KillOptions, act: (line: Line, tag: Tag) => Promise<unknown>) {
  const choice = chooseTag(options);
  return async (line: Line): Promise<{ epc: string }> => {
    const tag = await choice.find(line);
    await act(line, tag);
    return { epc: tag.epc };
  };
}

function assertAllowed(what: string, options: KillOptions): void {
  if (options.allowIrreversible !== true) throw notAllowed(what);
}

export function planLock(options: LockOptions) {
  const payload = lockPayload(check('locks', lockChoices, options.locks));
  if (isPermanent(payload)) assertAllowed('A permanent lock or unlock', options);
  return plan(options, (line, tag) => line.command('LockTag_EPC_C1G2', { ...argsOf(tag), payload }));
}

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
  if (options.mask !== undefined) throw invalid('mask cannot choose the tag for a block permalock. Choose it by EPC.');
  const blockPointer = Math.floor(Math.min(...blocks) / BLOCKS_PER_WORD);
  const blockRange = Math.floor(Math.max(...blocks) / BLOCKS_PER_WORD) - blockPointer + 1;
  const blockMask = Buffer.alloc(blockRange * 2);
  for (const block of blocks) blockMask[(block >> 3) - blockPointer * 2]! |= 0x80 >> (block % 8);
  return plan(options, (line, tag) =>
    line.command('LockBlockPermalock_EPC_C1G2', {
      ...argsOf(tag),
      id: tag.epc,
      bank: 'user',
      blockPointer,
      blockRange,
      blockMask,
    }),
  );
}

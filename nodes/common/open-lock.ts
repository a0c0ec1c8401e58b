import type { Node } from 'node-red';
import { password as passwordInput } from '../../src/input';
import type { Locks } from '../../src/protocol/lock';
import { NO_PASSWORD } from '../../src/reader/access/choice';
import { rareWarning } from './warnings';

const WARN_EVERY_MS = 60_000;

/** Gives the function to call after each lock. It warns of one that was set with no password. */
export function openLockWarning(node: Node, reader: string, advice: string) {
  const cause = 'This lock protects nothing, because the tag has no access password and anyone can unlock it.';
  const warn = rareWarning(node, WARN_EVERY_MS, `${reader}: ${cause} ${advice}`);
  return (password: unknown, locks: Locks = {}): void => {
    const isOpen = (passwordInput.parse(password) ?? NO_PASSWORD) === NO_PASSWORD;
    if (isOpen && Object.values(locks).includes('lock')) warn();
  };
}

import type { Locks } from '../../src/protocol/lock';
import { defineReaderNode } from '../common/node';
import { openLockWarning } from '../common/open-lock';
import { dropStaleTag, isDeparture, nameTag, shortEpc, tagOf } from '../common/tag';
import { settings } from './settings';

const definition = { type: 'caen-lock', settings, credentials: ['password'], ignores: isDeparture, changes: true };

/** The word for the status. */
function resultOf(operation: string, locks: Locks = {}): string {
  if (operation === 'kill') return 'killed';
  const opened = Object.values(locks).map((action) => action.endsWith('unlock'));
  return !opened.includes(true) ? 'locked' : opened.includes(false) ? 'changed' : 'unlocked';
}

export = defineReaderNode(definition, (context) => {
  const { RED, reader, node, status } = context;
  const warnIfOpen = openLockWarning(node, reader.name, 'Write an access password first, and give it to this node.');

  return async (msg, send, password) => {
    dropStaleTag(msg);
    const values = context.settingsFor(msg);
    const { operation, locks, blocks, allowIrreversible } = values;
    const tag = tagOf(values, msg, password, context.signal);
    const options = { ...tag, allowIrreversible, locks, blocks };
    const done = await reader[operation](options);

    if (operation === 'lock') warnIfOpen(password, locks);
    status.show(RED._(`status.${resultOf(operation, locks)}`, { epc: shortEpc(done.epc) }));
    nameTag(msg, done, tag);
    send(msg);
  };
});

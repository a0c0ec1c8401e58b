import { password as passwordInput } from '../../src/input';
import type { Locks } from '../../src/protocol/lock';
import { NO_PASSWORD } from '../../src/reader/access/choice';
import { defineReaderNode } from '../common/node';
import { dropStaleTag, isDeparture, nameTag, shortEpc, tagOf } from '../common/tag';
import { rareWarning } from '../common/warnings';
import { settings } from './settings';

const WARN_EVERY_MS = 60_000;

const definition = { type: 'caen-lock', settings, credentials: ['password'], ignores: isDeparture, changes: true };

/** The word for the status. */
function resultOf(operation: string, locks: Locks = {}): string {
  if (operation === 'kill') return 'killed';
  const opened = Object.values(locks).map((action) => action.endsWith('unlock'));
  return !opened.includes(true) ? 'locked' : opened.includes(false) ? 'changed' : 'unlocked';
}

export = defineReaderNode(definition, (context) => {
  const { RED, reader, node, status } = context;
  const warnOpen = rareWarning(
    node,
    WARN_EVERY_MS,
    `${reader.name}: This lock protects nothing, because the tag has no access password and anyone can unlock it. ` +
      'Write an access password first, and give it to this node.',
  );

  return async (msg, send, password) => {
    dropStaleTag(msg);
    const values = context.settingsFor(msg);
    const { operation, locks, blocks, allowIrreversible } = values;
    const tag = tagOf(values, msg, password, context.signal);
    const options = { ...tag, allowIrreversible, locks, blocks };
    const done = await reader[operation](options);

    const open = (passwordInput.parse(password) ?? NO_PASSWORD) === NO_PASSWORD;
    if (open && operation === 'lock' && Object.values(locks).includes('lock')) warnOpen();
    status.show(RED._(`status.${resultOf(operation, locks)}`, { epc: shortEpc(done.epc) }));
    nameTag(msg, done, tag);
    send(msg);
  };
});

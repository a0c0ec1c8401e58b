import { password as passwordInput } from '../../src/input';
import { NO_PASSWORD } from '../../src/reader/access/choice';
import { defineReaderNode } from '../common/node';
import { nameTag, tagOf } from '../common/tag';
import { rareWarning } from '../common/warnings';
import { settings } from './settings';

const WARN_EVERY_MS = 60_000;

export = defineReaderNode({ type: 'caen-lock', settings, credentials: ['password'] }, (context) => {
  const { reader, node } = context;
  const warnOpen = rareWarning(
    node,
    WARN_EVERY_MS,
    `${reader.name}: This lock protects nothing, because the tag has no access password and anyone can unlock it. ` +
      'Write an access password first, and give it to this node.',
  );

  return async (msg, send, password) => {
    const values = context.settingsFor(msg);
    const { operation, locks, blocks, allowIrreversible } = values;
    const tag = tagOf(values, msg, password, context.signal);
    const options = { ...tag, allowIrreversible, locks, blocks };
    const { epc } = await reader[operation](options);

    const open = (passwordInput.parse(password) ?? NO_PASSWORD) === NO_PASSWORD;
    if (open && operation === 'lock' && Object.values(locks).includes('lock')) warnOpen();
    nameTag(msg, epc, tag);
    send(msg);
  };
});

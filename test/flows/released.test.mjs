// The fields of the first release's messages. Later kinds of message are checked in the tests of their nodes.
import { expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flow, load } from '../support/flow.mjs';
import { EPC } from '../support/rig.mjs';

it('keeps the fields of answers', async () => {
  const parts = { tid: true, pc: true, xpc: true, phase: true, frequency: true, gs1: true };
  const { ask } = await flow([
    { id: 'reads', type: 'caen-inventory', topic: '{{epc}}', ...parts },
    { id: 'list', type: 'caen-inventory', output: 'list' },
    { id: 'presence', type: 'caen-inventory', output: 'presence' },
    { id: 'epc', type: 'caen-epc' },
    { id: 'memory', type: 'caen-read', bank: 'tid' },
    { id: 'pins', type: 'caen-gpio' },
    { id: 'command', type: 'caen-command' },
  ]);
  hasReleasedFields('read', await ask({}, 'reads'));
  hasReleasedFields('list', await ask({}, 'list'));
  hasReleasedFields('presence event', await ask({}, 'presence'));
  hasReleasedFields('identity', await ask({ payload: EPC }, 'epc'));
  hasReleasedFields('tag memory', await ask({ payload: { epc: EPC, source: 'Source_0' } }, 'memory'));
  hasReleasedFields('refusal', await ask({ epc: 'CAFE' }, 'memory'));
  hasReleasedFields('all pins', await ask({}, 'pins'));
  hasReleasedFields('command result', await ask({ command: 'GetRFRegulation' }, 'command'));
  hasReleasedFields('health', await ask({ action: 'health' }, 'command'));
  hasReleasedFields('stats', await ask({ action: 'stats' }, 'command'));
});

it('keeps the fields of what comes unasked', async () => {
  const { ask, send, out, side } = await load(
    [
      { id: 'simulator', type: 'caen-simulator', action: 'add' },
      { id: 'watch', type: 'caen-gpio', mode: 'watch', pin: 0, initial: true },
      { id: 'channel', type: 'caen-notification-in' },
      { id: 'portal', type: 'caen-portal', quietTime: 50, expected: EPC, wires: [['side']] },
    ],
    { reader: { transport: 'simulator', simTags: 0 } },
  );
  hasReleasedFields('simulated tags', await ask({}, 'simulator'));
  send({ payload: { epc: EPC } }, 'portal');
  const kinds = () => [out.find((msg) => 'pin' in msg), out.find(({ payload }) => payload?.event), side[0]];
  await expect.poll(() => kinds().includes(undefined)).toBe(false);
  hasReleasedFields('pin change', kinds()[0]);
  hasReleasedFields('notification', kinds()[1]);
  hasReleasedFields('pass', kinds()[2]);
});

import { invalid } from '../../src/errors';
import { boolean, check, checkOptional, isRecord, tagId } from '../../src/input';
import { compare } from '../../src/tracking/compare';
import { expectedList } from '../../src/tables/expected';
import { Portal, type Pass } from '../../src/tracking/portal';
import { isAbsence, type TagRead } from '../../src/tracking/read';
import { now } from '../../src/time';
import { defineNode } from '../common/node';
import { overflowWarning } from '../common/warnings';
import { settings } from './settings';

const TICK_MS = 50;

/** A read may have come a long way, through MQTT or a file, so nothing of it is taken on trust. */
function readOf(value: unknown): TagRead {
  if (!isRecord(value))
    throw invalid('payload must be a tag read, a list of reads, or true or false from a light barrier.');
  const read = { ...value, epc: check('payload.epc', tagId, value.epc) } as unknown as TagRead;
  if (!Number.isFinite(read.time)) read.time = Date.now();
  if (!(read.rssi! > -200 && read.rssi! < 200) || typeof read.rssi !== 'number') delete read.rssi;
  return read;
}

export = defineNode({ type: 'caen-portal', settings }, (context) => {
  const { RED, node, status } = context;
  const { outer = [], inner = [], invert, expected: typed } = context.settings;
  const both = outer.find((antenna) => inner.includes(antenna));
  if (both !== undefined) throw invalid(`outer and inner both have antenna ${both}. Give each antenna one side.`);
  const overflow = overflowWarning(node);
  let expected = typed;

  function send(pass: Pass): void {
    // The portal runs on a clock that never steps, and a flow wants the time of day.
    const toHostClock = (time: number) => Math.round(time + Date.now() - now());
    const comparison = expected && compare(pass.tags, expected);
    const payload = { ...pass, start: toHostClock(pass.start), end: toHostClock(pass.end), ...comparison };
    const incomplete = comparison?.complete === false;
    status.show(
      RED._(incomplete ? 'status.incomplete' : 'status.passed', { count: pass.count }),
      incomplete ? 'red' : 'green',
    );
    node.send(incomplete ? [null, { payload }] : [{ payload }, null]);
  }

  const portal = new Portal({ ...context.settings, outer, inner }, send);
  let wasOpen = false;
  const timer = setInterval(() => {
    portal.tick(now());
    if (portal.size !== undefined && !wasOpen) status.show('pass open', 'blue');
    if (portal.size === undefined && wasOpen) status.clear('pass open');
    wasOpen = portal.size !== undefined;
  }, TICK_MS);
  context.onClose(() => clearInterval(timer));

  return (msg) => {
    const { payload } = msg;
    const setsList = msg.action === 'expect' || msg.expected !== undefined;
    if (setsList && !typed)
      expected = checkOptional('expected', expectedList, msg.expected === undefined ? payload : msg.expected);
    if (msg.action === 'expect') return;

    const level = boolean.parse(payload);
    if (level !== undefined) return portal.signal(level !== invert, now());
    // A message that brings a list may have any payload, such as an inject node's timestamp.
    if (setsList && !Array.isArray(payload) && !(isRecord(payload) && 'epc' in payload)) return;
    for (const read of (Array.isArray(payload) ? payload : [payload]).map(readOf)) {
      if (!isAbsence(read) && !portal.read(read, now())) overflow();
    }
  };
});

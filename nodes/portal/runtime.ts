import { isDeepStrictEqual } from 'node:util';
import { invalid } from '../../src/errors';
import { boolean } from '../../src/input';
import { now } from '../../src/time';
import { Portal } from '../../src/tracking/passes/portal';
import { timesOf } from '../../src/tracking/passes/timing';
import { isAbsence } from '../../src/tracking/read';
import { defineNode } from '../common/node';
import { Outages } from '../common/outages';
import { holdsReads, readsOf } from '../common/reads';
import { Senders } from '../common/senders';
import { antennaWarning, overflowWarning } from '../common/warnings';
import { ExpectedList } from './list';
import { PassOutput } from './output';
import { settings } from './settings';

const TICK_MS = 50;
const NEEDS = 'a tag read, a list of reads, or true or false from a light barrier';

export = defineNode({ type: 'caen-portal', settings, drains: true }, (context) => {
  const { RED, node } = context;
  const { outer = [], inner = [], invert } = context.settings;
  const both = outer.find((antenna) => inner.includes(antenna));
  if (both !== undefined) throw invalid(`outer and inner both have antenna ${both}. Give each antenna one side.`);
  const overflow = overflowWarning(node);
  const checkAntennas = antennaWarning(node);
  const list = new ExpectedList(context);
  const output = new PassOutput(context, list);
  const senders = new Senders(RED, node);

  // A pass waits for a sign of life, since a pulled cable looks like the end of a load.
  const portal = new Portal({ ...context.settings, outer, inner }, (pass) => {
    const expected = list.loading ?? list.expected;
    outages.confirm(pass.start, (listened) =>
      output.send({ ...pass, interrupted: pass.interrupted || !listened }, expected),
    );
  });
  const outages: Outages = new Outages(senders, {
    began: (since) => portal.interrupt(since, now()),
    listening: () => portal.resume(now()),
  });

  // A load that was in the door at a deploy is met halfway by the portal that takes over.
  output.sendInherited(() => outages.begin(now()));
  const timer = setInterval(() => {
    portal.tick(now());
    outages.look();
    checkAntennas([...outer, ...inner], senders.feeds);
    output.show(outages.isOn ? 'deaf' : portal.isOpen ? 'open' : 'idle', portal.unclaimed);
  }, TICK_MS);

  context.onClose(() => {
    clearInterval(timer);
    portal.interrupt(now(), now());
    outages.giveUp();
    return output.bequeath();
  });

  return (msg) => {
    const { payload, expected } = msg;
    if (msg.action === 'expect') return list.set(expected === undefined ? payload : expected);
    const level = boolean.parse(payload);
    // A message that brings a list may have any payload, such as an inject node's timestamp, or that same list.
    const hasReads = expected === undefined || (holdsReads(payload) && !isDeepStrictEqual(payload, expected));
    const reads = level === undefined && hasReads ? readsOf(payload, NEEDS) : [];
    const saved = expected === undefined ? undefined : list.set(expected);

    if (level !== undefined) {
      senders.note(msg.reader);
      portal.signal(level !== invert, now());
      outages.look();
    }
    const times = timesOf(reads, now());
    for (const [i, read] of reads.entries()) {
      senders.note(read.reader, read.source);
      if (!isAbsence(read) && !portal.read(read, times[i]!)) overflow();
    }
    return saved;
  };
});

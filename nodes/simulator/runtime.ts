import { invalid } from '../../src/errors';
import { boolean, check, checkOptional, epcWords, isRecord } from '../../src/input';
import type { Simulator } from '../../src/simulator/simulator';
import type { TagSpec } from '../../src/simulator/field';
import { defineReaderNode, type Message } from '../common/node';
import type { Values } from '../common/settings';
import { settings, tagList } from './settings';

type Settings = Values<typeof settings>;

const DURATION_MS = 3000;

/** A number in the payload is an inject node's timestamp, and names no tag. */
function tagsOf({ epc }: Settings, { payload, tid }: Message): TagSpec[] | undefined {
  const given = isRecord(payload)
    ? payload.epc
    : typeof payload === 'object' || typeof payload === 'string'
      ? payload
      : undefined;
  const epcs = epc ?? checkOptional('payload', tagList, given);
  return epcs?.map((each) => ({ epc: each, tid: epcs.length === 1 ? checkOptional('tid', epcWords, tid) : undefined }));
}

/** Each gives the tags that it moved, if it moves any. */
const ACTIONS: Record<
  Settings['action'],
  (simulator: Simulator, values: Settings, msg: Message) => { epc: string }[] | void
> = {
  add: ({ field }, values, msg) => (tagsOf(values, msg) ?? [{}]).map((tag) => field.add(tag, values.antennas)),
  remove({ field }, values, msg) {
    const tags = tagsOf(values, msg);
    if (!tags) throw invalid('epc is missing. Name the tags to take away, or choose the action "clear" for all.');
    return tags.flatMap(({ epc }) => field.remove(epc));
  },
  clear: ({ field }) => field.remove(),
  pass({ field }, values, msg) {
    const { from = [0], to = [1], duration = DURATION_MS } = values;
    return (tagsOf(values, msg) ?? [{}]).map((tag) => field.carry(tag, from, to, Math.max(1, duration)));
  },
  input: (simulator, { pin = 0 }, { payload }) => simulator.setInput(pin, check('payload', boolean, payload)),
  button: (simulator, _, { payload }) => void (simulator.buttonDown = check('payload', boolean, payload)),
  drop: (simulator, { duration = DURATION_MS }) => simulator.dropLink(duration),
  restart(simulator) {
    simulator.restart();
    simulator.dropLink();
  },
};

export = defineReaderNode({ type: 'caen-simulator', settings }, ({ readerNode: { simulator }, settingsFor }) => {
  if (!simulator)
    throw invalid('reader is a real one, and this node works on the simulator only. Delete the node, or disable it.');
  return (msg, send) => {
    const values = settingsFor(msg);
    const moved = ACTIONS[values.action](simulator, values, msg);
    if (moved) msg.tags = moved.map(({ epc }) => epc);
    send(msg);
  };
});

import { invalid } from '../../src/errors';
import { boolean, check, checkOptional, epcWords, integer, isRecord, text, type Input } from '../../src/input';
import type { Simulator } from '../../src/simulator/simulator';
import type { TagSpec } from '../../src/simulator/field';
import type { Recording } from '../../src/simulator/recording/recording';
import type { TagOptions } from '../../src/simulator/tag';
import { pathOf } from '../common/paths';
import { defineReaderNode, type Message, type Send } from '../common/node';
import type { Values } from '../common/settings';
import { settings } from './settings';
import { epcOfLabel, tagList } from './tag-list';

type Settings = Values<typeof settings>;

const DURATION_MS = 3000;
/** Text is hex, as in a read, where "10" is sixteen. */
const afiByte: Input<number> = {
  kind: 'hex',
  needs: 'two hex digits as text, or a number from 0 to 255',
  parse: (value) => integer(0, 255).parse(typeof value === 'string' ? value.trim().replace(/^(0x)?/i, '0x') : value),
};

/** A number in the payload is an inject node's timestamp, and names no tag. */
function tagsOf(
  { epc, companyPrefixLength }: Settings,
  { payload, tid, afi }: Message,
): Partial<TagOptions>[] | undefined {
  const given = isRecord(payload)
    ? payload.epc
    : typeof payload === 'object' || typeof payload === 'string'
      ? payload
      : undefined;
  const epcs = epc ?? checkOptional('payload', tagList, given);
  return epcs?.map((each) => ({
    epc: each.label && companyPrefixLength ? epcOfLabel(each.label, companyPrefixLength) : each.epc,
    tid: epcs.length === 1 ? checkOptional('tid', epcWords, tid) : undefined,
    afi: checkOptional('afi', afiByte, afi),
  }));
}

function tagsToPlace(values: Settings, msg: Message): TagSpec[] {
  const { sensor, temperature, logged: samples } = values;
  const tags = tagsOf(values, msg) ?? [{}];
  return sensor ? tags.map((tag) => ({ ...tag, sensor, temperature, samples })) : tags;
}

/** Refuses an antenna or a pin that the model does not have. */
function present(name: string, kind: 'antennas' | 'pins', { habits }: Simulator, numbers: number[]): number[] {
  const input = { ...integer(0, habits[kind] - 1), needs: `from 0 to ${habits[kind] - 1} on this simulated model` };
  return numbers.map((number) => check(name, input, number));
}

function recordingOf({ options }: Simulator, { file }: Settings, { filename, payload }: Message): Recording {
  const named = file ?? checkOptional('filename', text, filename);
  if (named) return named;
  if (Array.isArray(payload) || Buffer.isBuffer(payload)) return payload;
  if (typeof payload === 'string' && /^\s*[{[]|\n./.test(payload)) return Buffer.from(payload);
  const recording = (typeof payload === 'string' && payload.trim()) || options.recording;
  if (!recording) throw invalid('file is missing. Name the recording here, in msg.filename, or in the reader.');
  return recording;
}

/** Each gives the tags that it moved, if it moves any. */
const ACTIONS: Record<
  Exclude<Settings['action'], 'play'>,
  (simulator: Simulator, values: Settings, msg: Message) => { epc: string }[] | void
> = {
  add(simulator, values, msg) {
    const antennas = present('antennas', 'antennas', simulator, values.antennas ?? [0]);
    return tagsToPlace(values, msg).map((tag) => simulator.field.add(tag, antennas, values.rssi));
  },
  remove({ field }, values, msg) {
    const tags = tagsOf(values, msg);
    if (!tags) throw invalid('epc is missing. Name the tags to take away, or choose the action "clear" for all.');
    return tags.flatMap(({ epc }) => field.remove(epc));
  },
  clear: ({ field }) => field.remove(),
  pass(simulator, values, msg) {
    const from = present('from', 'antennas', simulator, values.from ?? [0]);
    const to = present('to', 'antennas', simulator, values.to ?? [Math.min(1, simulator.habits.antennas - 1)]);
    const duration = Math.max(1, values.duration ?? DURATION_MS);
    return tagsToPlace(values, msg).map((tag) => simulator.field.carry(tag, from, to, duration));
  },
  input(simulator, { pin = 0 }, { payload }) {
    present('pin', 'pins', simulator, [pin]);
    simulator.setInput(pin, check('payload', boolean, payload));
  },
  button: (simulator, _, { payload }) => void (simulator.buttonDown = check('payload', boolean, payload)),
  drop: (simulator, { duration = DURATION_MS }) => simulator.dropLink(duration),
  restart(simulator) {
    simulator.restart();
    simulator.dropLink();
  },
};

export = defineReaderNode({ type: 'caen-simulator', settings }, (context) => {
  const { RED, status, signal, settingsFor } = context;
  const { simulator } = context.readerNode;
  if (!simulator)
    throw invalid('reader is a real one, and this node works on the simulator only. Delete the node, or disable it.');

  let latest: Promise<unknown>;
  const play = async (recording: Recording, msg: Message, send: Send) => {
    const playing = (latest = simulator.play(
      typeof recording === 'string' ? pathOf(RED, recording) : recording,
      signal,
    ));
    status.show('playing', 'blue');
    const played = await playing.finally(() => latest === playing && status.clear('playing'));
    if (played) send(Object.assign(msg, { played }));
  };

  return (msg, send) => {
    const values = settingsFor(msg);
    if (values.action === 'play') return play(recordingOf(simulator, values, msg), msg, send);
    const moved = ACTIONS[values.action](simulator, values, msg);
    if (moved) msg.tags = moved.map(({ epc }) => epc);
    send(msg);
  };
});

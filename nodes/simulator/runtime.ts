import { invalid } from '../../src/errors';
import { boolean, check, checkOptional, epcWords, integer, isBlank, isRecord, text, type Input } from '../../src/input';
import type { Simulator } from '../../src/simulator/simulator';
import type { TagSpec } from '../../src/simulator/field';
import type { Recording } from '../../src/simulator/recording/recording';
import type { TagOptions } from '../../src/simulator/tag';
import { pathOf } from '../common/paths';
import { defineReaderNode, type Message, type Send } from '../common/node';
import type { Values } from '../common/settings';
import { settings } from './settings';
import { eachInSlices, inSlices, SLICE } from './slices';
import { epcOfLabel, itemsOf, tagList, type ListedTag } from './tag-list';

type Settings = Values<typeof settings>;

const DURATION_MS = 3000;
/** Text is hex, as in a read, where "10" is sixteen. */
const afiByte: Input<number> = {
  kind: 'hex',
  needs: 'two hex digits as text, or a number from 0 to 255',
  parse: (value) => integer(0, 255).parse(typeof value === 'string' ? value.trim().replace(/^(0x)?/i, '0x') : value),
};

/** A number in the payload is an inject node's timestamp, and names no tag. */
async function listIn({ epc, payload }: Message): Promise<ListedTag[] | undefined> {
  const inPayload = isRecord(payload)
    ? payload.epc
    : ['object', 'string'].includes(typeof payload)
      ? payload
      : undefined;
  const [name, given] = isBlank(epc) ? ['payload', inPayload] : ['epc', epc];
  const items = itemsOf(given);
  if (items.length <= SLICE) return checkOptional(name, tagList, given);
  return inSlices(items, (slice) => check(name, tagList, slice));
}

async function tagsOf(
  { epc, companyPrefixLength }: Settings,
  msg: Message,
): Promise<Partial<TagOptions>[] | undefined> {
  const listed = epc ?? (await listIn(msg));
  if (!listed) return;
  const tid = listed.length === 1 ? checkOptional('tid', epcWords, msg.tid) : undefined;
  const afi = checkOptional('afi', afiByte, msg.afi);
  return eachInSlices(listed, (each) => ({
    epc: each.label && companyPrefixLength ? epcOfLabel(each.label, companyPrefixLength) : each.epc,
    tid,
    afi,
  }));
}

async function tagsToPlace(values: Settings, msg: Message): Promise<TagSpec[]> {
  const { sensor, temperature, logged: samples } = values;
  const tags = (await tagsOf(values, msg)) ?? [{}];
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

type Moved = { epc: string }[];

/** Each gives the tags that it moved, if it moves any. */
const ACTIONS: Record<
  Exclude<Settings['action'], 'play'>,
  (simulator: Simulator, values: Settings, msg: Message) => Promise<Moved> | Moved | void
> = {
  async add(simulator, values, msg) {
    const antennas = present('antennas', 'antennas', simulator, values.antennas ?? [0]);
    return eachInSlices(await tagsToPlace(values, msg), (tag) => simulator.field.add(tag, antennas, values.rssi));
  },
  async remove({ field }, values, msg) {
    const tags = await tagsOf(values, msg);
    if (!tags) throw invalid('epc is missing. Name the tags to take away, or choose the action "clear" for all.');
    return eachInSlices(tags, ({ epc }) => field.remove(epc));
  },
  clear: ({ field }) => field.remove(),
  async pass(simulator, values, msg) {
    const from = present('from', 'antennas', simulator, values.from ?? [0]);
    const to = present('to', 'antennas', simulator, values.to ?? [Math.min(1, simulator.habits.antennas - 1)]);
    const duration = Math.max(1, values.duration ?? DURATION_MS);
    return eachInSlices(await tagsToPlace(values, msg), (tag) => simulator.field.carry(tag, from, to, duration));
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

  /** A long list takes many turns, and the next message must not overtake it. */
  let earlier: Promise<unknown> = Promise.resolve();
  return async (msg, send) => {
    // A list in msg.epc may be long too, so it is read with the tags.
    const values = settingsFor({ ...msg, epc: undefined });
    const { action } = values;
    if (action === 'play') return earlier.then(() => play(recordingOf(simulator, values, msg), msg, send));
    const acting = earlier.then(() => ACTIONS[action](simulator, values, msg));
    earlier = acting.catch(() => undefined);
    const moved = await acting;
    if (moved) msg.tags = moved.map(({ epc }) => epc);
    send(msg);
  };
});

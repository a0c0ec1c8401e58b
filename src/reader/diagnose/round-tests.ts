// Tests of what an inventory round gives.
import { hasCode } from '../../errors';
import { Attribute, Flag } from '../../protocol/attributes';
import type { TagRecord } from '../../protocol/records';
import { WHOLE_TID_BYTES } from '../access/census';
import { refused, resultIn, SOURCE, type Bench, type Test } from './bench';
import { open, verdict, type Answer } from './findings';

/** CAEN's SDK 5 looks for the phase under one flag, and names this one. */
const OTHER_PHASE_FLAG = 0x0200;
const TID_ROUNDS = 5;
/** With more tags than this, one round is a large enough sample. */
const MANY_TAGS = 50;
const MAX_REPLY = 0xffff;
const TIME_STAMP = Buffer.of(0, 0, 0, 14, 0, Attribute.TimeStamp);

const unlessGarbled = <T>(outcome: Promise<T>) =>
  outcome.catch((error: unknown) => {
    if (hasCode(error, 'PROTOCOL_ERROR')) return undefined;
    throw error;
  });

const strongest = (records: TagRecord[]) =>
  records.filter(({ id }) => id !== '').sort((a, b) => (b.rssiRaw ?? 0) - (a.rssiRaw ?? 0))[0];

function rssiUnit({ rssiRaw }: TagRecord): Answer {
  if (rssiRaw === undefined) return open('notTold');
  // No reader hears a tag below -100 dBm, and none gets more than -10 dBm back.
  const inTenths = rssiRaw < -100 && rssiRaw > -1100;
  return inTenths || (rssiRaw < -10 && rssiRaw > -100)
    ? verdict(inTenths, `RSSI ${rssiRaw}`)
    : open('failed', `RSSI ${rssiRaw}`);
}

/** Microseconds stay below a million, and a clock that has been set is far beyond that. */
function timeOrder(reply: Buffer): Answer {
  const at = reply.indexOf(TIME_STAMP) + TIME_STAMP.length;
  if (at < TIME_STAMP.length || at + 8 > reply.length) return open('notTold');
  const [first, second] = [reply.readUInt32BE(at), reply.readUInt32BE(at + 4)];
  const detail = `${first}, ${second}`;
  return first >= 1e6 === second >= 1e6 ? open('notTold', detail) : verdict(first >= 1e6, detail);
}

export const firstRound: Test = {
  asks: ['tags', 'framed', 'rssiTenths', 'secondsFirst', 'bigReply'],
  run: (bench) =>
    bench.with({}, async () => {
      const framed = await bench.round({ flags: Flag.rssi | Flag.framed });
      const size = bench.received().length;
      let records = framed;
      for (const flags of [Flag.rssi, 0]) if (refused(records)) records = await bench.round({ flags });
      if (refused(records)) throw records;
      const tag = (bench.known.tag = strongest(records));
      bench.known.readPoints = new Set(records.map(({ readPoint }) => readPoint));
      bench.known.crowded = !refused(framed) && size > MAX_REPLY / 2;
      const isBig = !refused(framed) && size > 1.05 * MAX_REPLY;
      return {
        tags: verdict(records.length > 0, tag && String(new Set(records.map(({ id }) => id)).size)),
        framed: verdict(!refused(framed), resultIn(framed)),
        rssiTenths: tag ? rssiUnit(tag) : open('needsTag'),
        secondsFirst: tag ? timeOrder(bench.received()) : open('needsTag'),
        bigReply: isBig ? await bigReply(bench, records.length) : open('needsManyTags'),
      };
    }),
};

async function bigReply(bench: Bench, all: number): Promise<Answer> {
  const before = bench.received().length;
  const outcome = (await unlessGarbled(bench.ask('InventoryTag', { source: SOURCE, flags: Flag.rssi }))) ?? [];
  if (refused(outcome)) return verdict(false, resultIn(outcome));
  return verdict(outcome.length > 0 && bench.received().length - before > MAX_REPLY, `${outcome.length} / ${all}`);
}

/** A flag can be refused, or taken and ignored. */
async function part(bench: Bench, flag: number, field: keyof TagRecord): Promise<Answer> {
  const outcome = await bench.round({ flags: flag });
  if (refused(outcome)) return verdict(false, resultIn(outcome));
  return outcome.length === 0 ? open('needsTag') : verdict(outcome.some((record) => record[field] !== undefined));
}

export const parts: Test = {
  asks: ['pc', 'xpc', 'phase', 'frequency'],
  run: (bench) =>
    bench.with({}, async () => {
      const answers = {
        pc: await part(bench, Flag.pc, 'pc'),
        xpc: await part(bench, Flag.xpc, 'xpc'),
        frequency: await part(bench, Flag.frequency, 'frequencyKHz'),
        phase: await part(bench, Flag.phase, 'phaseEnd'),
      };
      if (answers.phase.answer !== 'no' || !bench.known.tag) return answers;
      const before = bench.received().length;
      await unlessGarbled(bench.round({ flags: OTHER_PHASE_FLAG }));
      const hasPhase = bench.received().includes(Buffer.of(0, 0, 0, 10, 0, Attribute.Phase), before);
      return hasPhase ? { ...answers, phase: verdict(true, 'flag 0x0200') } : answers;
    }),
};

export const tids: Test = {
  asks: ['wholeTid', 'everyTid', 'tidLength'],
  needsTag: true,
  async run(bench) {
    const flags = Flag.tid;
    const longest = (records: TagRecord[]) =>
      records.reduce((most, { tid }) => Math.max(most, (tid?.length ?? 0) / 2), 0);
    const records: TagRecord[] = [];
    const refusal = await bench.with({}, async () => {
      for (let i = 0; i < TID_ROUNDS && records.length < MANY_TAGS; i++) {
        const outcome = await bench.round({ flags });
        if (refused(outcome)) return outcome;
        for (const record of outcome) records.push(record);
      }
    });
    if (refusal) {
      const no = verdict(false, resultIn(refusal));
      return { wholeTid: no, everyTid: no, tidLength: no };
    }
    const [bytes, got] = [longest(records), records.filter(({ tid }) => tid).length];
    const other = bytes === WHOLE_TID_BYTES ? 8 : WHOLE_TID_BYTES;
    const tidLength = await bench.with({ tidLength: other }, async (missed) => {
      if (missed.includes('tidLength')) return verdict(false);
      const then = longest(await bench.records({ flags })) || longest(await bench.records({ flags }));
      return then ? verdict(then === other, `${other} → ${then}`) : open('failed');
    });
    return {
      wholeTid: verdict(bytes >= WHOLE_TID_BYTES, String(bytes)),
      everyTid: verdict(got === records.length, `${got} / ${records.length}`),
      tidLength,
    };
  },
};

export const sessions: Test = {
  asks: ['resetSession', 'tagsSleep'],
  async run(bench) {
    const reset = () => bench.ask('ResetSession_EPC_C1G2', { source: SOURCE });
    const outcome = await bench.with({}, reset);
    const resetSession = verdict(!refused(outcome), resultIn(outcome));
    const { tag, settings } = bench.known;
    if (!tag) return { resetSession, tagsSleep: open('needsTag') };
    // Tags wake from S1 by themselves within seconds. The flow's own session is left alone, so that it loses no read.
    const session = settings.session === 1 ? 3 : 1;
    const tagsSleep = await bench.with({ session }, async (missed) => {
      if (missed.includes('session')) return open('notTold');
      const count = async () => (await bench.records()).length;
      const [first, second] = [await count(), await count()];
      await reset();
      return first === 0 ? open('failed') : verdict(second < first / 2, `S${session}: ${first}, ${second}`);
    });
    return { resetSession, tagsSleep };
  },
};

// Whatever goes wrong in the middle of a label, no identity may end up on two tags.
import { describe, expect, it } from 'vitest';
import { decodeEpc, encodeEpc } from '../../src';
import { FACTORY, GTIN, PASSWORD, passwordOf, station } from '../support/commission.mjs';

const WRITE = 'WriteTagData_EPC_C1G2';
const LOST = { reply: () => Buffer.alloc(0), close: true };
const FAULTS = { 'is lost': { ...LOST, result: 203 }, 'loses its reply': LOST, 'is refused': { result: 202 } };
const outcome = (msg) => msg.error?.code ?? msg.payload.gs1.serial;
const epcOf = (serial) => encodeEpc({ gtin: GTIN, serial, companyPrefixLength: 7 });

describe.each(['generic', 'ion'])('on the model %s', (model) => {
  it.each(Object.keys(FAULTS))('a tag is finished with its serial whichever command to it %s', async (name) => {
    const locks = { epc: 'permalock', accessPassword: 'permalock' };
    const desk = await station({ locks, allowIrreversible: true }, { model, password: PASSWORD });
    // Each lost link makes the next connect wait longer, so the link is lost only at the commands that change the tag.
    const hit = FAULTS[name].close ? /WriteTag|LockTag/ : /TagData|LockTag/;
    let [serial, failures] = [0, 0];
    for (let left = 0; left <= 0;) {
      const tag = desk.place();
      left = ++serial;
      desk.sim.faults.each = (request) => (hit.test(request.name) && --left === 0 ? FAULTS[name] : undefined);
      let answer = await desk.ask({});
      desk.sim.faults.each = undefined;
      failures += Boolean(answer.error);
      if (answer.error) answer = await desk.ask({});
      expect([outcome(answer), answer.payload.oldEpc], `command ${serial}`).toEqual([String(serial), FACTORY]);
      expect([tag.epc, passwordOf(tag)]).toEqual([epcOf(serial), PASSWORD]);
      expect(() => tag.write(1, 4, '0000', PASSWORD)).toThrow();
    }
    expect(failures).toBeGreaterThanOrEqual(3);
    expect(new Set(await desk.journal('status'))).toEqual(new Set(['finished']));
  });
});

/** A blank tag whose write was sent and never answered. It is still blank. */
async function cutShort(desk, spec, msg = {}) {
  const tag = desk.place(spec);
  desk.sim.faults.once(WRITE, FAULTS['is lost']);
  expect((await desk.ask(msg)).error).toMatchObject({
    code: 'OUTCOME_UNKNOWN',
    message: expect.stringContaining('is not finished'),
  });
  return tag;
}

it('finishes half an EPC and half a password, after other tags and a restart', async () => {
  const desk = await station({}, { password: PASSWORD });
  const tag = await cutShort(desk);
  tag.write(1, 4, epcOf(1).slice(0, 16));
  tag.write(0, 4, PASSWORD.slice(0, 4));
  expect(decodeEpc(tag.epc).gtin).toBe(GTIN);
  expect(outcome(await desk.make({}))).toBe('2');
  await desk.restart();
  desk.place(tag);
  expect([outcome(await desk.ask({})), tag.epc, passwordOf(tag)]).toEqual(['1', epcOf(1), PASSWORD]);
});

it('leaves an unfinished tag alone once another station has made it', async () => {
  const desk = await station();
  (await cutShort(desk)).writeEpc(epcOf(5000), 0);
  expect(outcome(await desk.ask({}))).toBe('ALREADY_COMMISSIONED');
});

it('keeps an identity in doubt from other tags, until its tag has been given another', async () => {
  const desk = await station();
  const tag = await cutShort(desk, {}, { serial: 7 });
  expect((await desk.make({ serial: 7 })).error.message).toMatch(/may be on the tag with the TID/);
  desk.place(tag);
  expect(outcome(await desk.ask({ serial: 8 }))).toBe('8');
  expect(outcome(await desk.make({ serial: 7 }))).toBe('7');
});

it('frees an identity whose tag is known to be untouched, and then gives that tag a new one', async () => {
  const desk = await station();
  const dud = desk.place();
  desk.sim.faults.once(WRITE, { result: 203 });
  expect((await desk.ask({ serial: 7 })).error.message).toMatch(/raise the power\. The tag is as it was\.$/);
  expect(outcome(await desk.make({ serial: 7 }))).toBe('7');
  desk.place(dud);
  expect(outcome(await desk.ask({}))).toBe('1');
});

it.each(['E2001050', 'E200600312345678', 'E28011602000000000000000'])(
  'never gives a serial to a second tag with the TID %s',
  async (tid) => {
    const desk = await station();
    const first = desk.place({ tid });
    desk.sim.faults.once(WRITE, LOST);
    expect(outcome(await desk.ask({}))).toBe('OUTCOME_UNKNOWN');
    desk.place({ tid });
    expect((await desk.ask({})).payload).toMatchObject({ tid, gs1: { serial: '2' } });
    desk.place({ tid });
    expect(outcome(await desk.ask({ serial: 1 }))).toBe('ALREADY_COMMISSIONED');
    desk.place(first);
    expect(outcome(await desk.ask({}))).toBe('1');
  },
);

it('stops trusting a whole TID that turns out to be shared', async () => {
  const tid = 'E28011602000123456789ABC';
  const desk = await station({ locks: { epc: 'lock' } }, { twins: [{ id: 'again', overwrite: true }] });
  desk.place({ tid });
  desk.sim.faults.once('LockTag_EPC_C1G2', LOST);
  expect(outcome(await desk.ask({}))).toBe('OUTCOME_UNKNOWN');
  desk.place({ tid });
  expect((await desk.ask({})).error.message).toMatch(/these chips share one TID/);
  expect(outcome(await desk.ask({}, 'again'))).toBe('2');
  await cutShort(desk, { tid });
  desk.place({ tid });
  expect(outcome(await desk.ask({}))).toBe('4');
  expect(await desk.journal('status')).toEqual(['unfinished', 'finished', 'unfinished', 'finished']);
});

it.each(['generic', 'proton'])('survives a swap for a twin before any command, on the model %s', async (model) => {
  const desk = await station({}, { model, password: PASSWORD });
  const tags = [];
  for (let at = 1, left = 0; left <= 0; at++) {
    const pair = [desk.place()];
    left = at;
    desk.sim.faults.each = ({ name }) => void (/Tag/.test(name) && --left === 0 && pair.push(desk.place()));
    const first = await desk.ask({});
    desk.sim.faults.each = undefined;
    if (!first.error) expect(pair.find(({ tid }) => tid === first.payload.tid).epc, `command ${at}`).toBe(first.epc);
    for (const tag of pair) {
      desk.place(tag);
      await desk.ask({});
    }
    tags.push(...pair);
  }
  expect(new Set(tags.map(({ epc }) => epc)).size).toBe(tags.length);
  expect(new Set(tags.map(passwordOf))).toEqual(new Set([PASSWORD]));
  const finished = (await desk.journal('status', 'tid', 'epc')).filter((row) => row.startsWith('finished'));
  expect(finished.sort()).toEqual(tags.map(({ tid, epc }) => `finished ${tid} ${epc}`).sort());
});

it('leaves a label that a deploy overtakes for the next message, which then gives its result', async () => {
  const desk = await station();
  const tag = desk.place();
  await new Promise((resolve) => {
    desk.sim.faults.each = ({ name }) => (name === WRITE ? (resolve(desk.restart()), { delay: 300 }) : undefined);
    desk.send({});
  });
  expect([outcome(await desk.ask({})), tag.epc, desk.sent(WRITE).length]).toEqual(['1', epcOf(1), 1]);
});

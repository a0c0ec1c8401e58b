import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeEpc, encodeEpc } from '../../src';
import { MODELS } from '../../src/simulator/models';
import { FACTORY, GTIN, PASSWORD, passwordOf, station } from '../support/commission.mjs';
import { hasReleasedFields } from '../support/contract.mjs';
import { EPC } from '../support/rig.mjs';

const OTHER_GTIN = '00614141999996';
const SSCC = '106141412345678908';
const WRITE = 'WriteTagData_EPC_C1G2';
const LOCKS = { epc: 'lock', accessPassword: 'lock' };
const outcome = (msg) => msg.error?.code ?? msg.payload.gs1.serial ?? msg.payload.gs1.sscc;

describe('a label', () => {
  it.each(Object.keys(MODELS))('is written, protected and refused the second time on the model %s', async (model) => {
    const desk = await station({ locks: LOCKS, filter: 3, firstSerial: 6789 }, { model, password: PASSWORD });
    const tag = desk.place();
    const made = await desk.ask({ topic: 'mine', payload: Date.now() });
    expect(made).toMatchObject({ topic: 'mine', epc: EPC, tid: tag.tid, source: 'Source_0' });
    expect(made.payload).toMatchObject({ epc: EPC, oldEpc: FACTORY, tid: tag.tid, chip: { modelName: 'Monza R6' } });
    hasReleasedFields('commissioning', made);
    expect([tag.epc, passwordOf(tag)]).toEqual([EPC, PASSWORD]);
    expect(() => tag.write(1, 4, '0000')).toThrow();
    expect(() => tag.read(0, 4, 4)).toThrow();
    expect((await desk.ask({})).error).toMatchObject({ code: 'ALREADY_COMMISSIONED', cause: { refused: 'tag' } });
    desk.place();
    expect(outcome(await desk.ask({}))).toBe('6790');
    expect(desk.sent(WRITE)).toHaveLength(4);
  });

  it('becomes a commissioning event', async () => {
    const epcis = { id: 'epcis', type: 'caen-epcis', readPoint: 'urn:epc:id:sgln:0614141.00777.0' };
    const desk = await station({ wires: [['epcis']] }, { others: [epcis] });
    desk.place();
    expect((await desk.ask({})).payload).toMatchObject({ action: 'ADD', bizStep: 'commissioning' });
  });

  it('needs exactly one tag, and takes no serial without it', async () => {
    const desk = await station();
    expect(outcome(await desk.ask({}))).toBe('TAG_NOT_PRESENT');
    desk.sim.field.add(desk.place());
    desk.sim.field.add({ epc: FACTORY, tid: 'E28011602000AAAAAAAAAAAA' });
    expect(outcome(await desk.ask({}))).toBe('MULTIPLE_TAGS');
    desk.place();
    expect(outcome(await desk.ask({}))).toBe('1');
  });

  it.each([
    [{ epc: '300833B2DDD906C000000000' }, '1'],
    [{ epc: '3005FB63AC1F3681EC880468' }, '1'],
    [{ epc: '300000000000000000000000' }, '1'],
    [{ epc: 'E28011606000020917EE8E8D' }, '1'],
    [{ epc: '0000' }, '1'],
    [{ epc: '' }, '1'],
    [{ epc: EPC }, 'ALREADY_COMMISSIONED'],
    [{ epc: encodeEpc({ sscc: SSCC, scheme: 'sscc+' }) }, 'ALREADY_COMMISSIONED'],
    [{ epc: 'C77355', afi: 0xa1 }, 'ALREADY_COMMISSIONED'],
  ])('made of the tag %j gives %s', async (spec, expected) => {
    const desk = await station();
    desk.place({ ...spec, epc: spec.epc.padEnd(Math.ceil(spec.epc.length / 4) * 4, '0') });
    expect(outcome(await desk.ask({}))).toBe(expected);
  });

  it('is overwritten only with overwrite, even if its EPC has been wiped', async () => {
    const again = { id: 'again', overwrite: true };
    const desk = await station({ locks: LOCKS }, { password: PASSWORD, twins: [again] });
    const tag = desk.place();
    await desk.ask({});
    expect(outcome(await desk.ask({ password: PASSWORD }, 'again'))).toBe('2');
    tag.writeEpc(FACTORY, 0, PASSWORD);
    expect((await desk.ask({ overwrite: true })).error.message).toMatch(/was made \(01\)\d+\(21\)2 here/);
    expect(await desk.journal('serial', 'status')).toEqual(['1 overwritten', '2 finished']);
  });

  it('is not begun on a tag with a foreign password, or with a permanent lock that is not allowed', async () => {
    const desk = await station({}, { password: PASSWORD });
    const tag = desk.place({ accessPassword: '12345678' });
    expect(outcome(await desk.ask({}))).toBe('TAG_LOCKED');
    tag.lock(0b0011000000_0010000000, '12345678');
    expect(outcome(await desk.ask({}))).toBe('TAG_LOCKED');
    desk.place();
    expect(outcome(await desk.ask({ locks: { epc: 'permalock' }, allowIrreversible: true }))).toBe('NOT_ALLOWED');
    expect([desk.sent(WRITE), await desk.journal()]).toEqual([[], []]);
  });

  it('keeps the password out of the store, the messages and the log', async () => {
    const desk = await station({ locks: LOCKS });
    desk.place();
    desk.sim.faults.once('LockTag_EPC_C1G2', { result: 202 });
    const messages = [await desk.ask({ password: PASSWORD }), await desk.ask({ password: PASSWORD })];
    expect(messages.map(outcome)).toEqual(['TAG_NOT_PRESENT', '1']);
    const level = join(desk.folder, 'level');
    const disk = readdirSync(level).map((file) => readFileSync(join(level, file), 'latin1'));
    expect(disk.join()).toContain(messages[1].epc);
    expect(JSON.stringify([disk, messages, await desk.journal(), desk.logged('WARN')])).not.toContain(PASSWORD);
  });

  it('is not written when the store cannot save its serial', async () => {
    const desk = await station();
    writeFileSync(desk.folder, 'a file in the place of the folder');
    const tag = desk.place();
    expect(outcome(await desk.ask({}))).toBe('STORE_FAILED');
    expect([tag.epc, desk.status().fill]).toEqual([FACTORY, 'red']);
  });

  it('is made once for each tag that an inventory announces, even with overwrite', async () => {
    const watch = { id: 'watch', type: 'caen-inventory', mode: 'continuous', output: 'presence', lostAfter: 100 };
    const desk = await station({ overwrite: true }, { others: [{ ...watch, gs1: true, tid: true, wires: [['n']] }] });
    for (const count of [1, 2]) {
      desk.place();
      await expect.poll(() => desk.out).toHaveLength(count);
      await new Promise((resolve) => setTimeout(resolve, 400));
    }
    expect(outcome(await desk.ask({ payload: { epc: FACTORY, reader: 'Dock' } }))).toBe('TAG_NOT_PRESENT');
    expect(desk.out.map(outcome)).toEqual(['1', '2']);
  });
});

describe('serials', () => {
  it('count for each GTIN across nodes and restarts, and never go back', async () => {
    const desk = await station({ gtin: '' }, { twins: [{ id: 'b', gtin: '614141999996', firstSerial: 10 }] });
    const orders = [[{ gtin: GTIN }], [{ gtin: OTHER_GTIN }], [{}, 'b'], [{ gtin: OTHER_GTIN }]];
    const got = [];
    for (const order of orders) got.push(outcome(await desk.make(...order)));
    await desk.restart();
    for (const order of orders) got.push(outcome(await desk.make(...order)));
    expect(got).toEqual(['1', '1', '10', '11', '2', '12', '13', '14']);
  });

  it('pass over those that messages have brought, and end at the last', async () => {
    const desk = await station({ lastSerial: 4 });
    const got = [];
    for (const msg of [{ serial: 2 }, { serial: '3', scheme: 'sgtin+' }, { serial: 900 }, {}, {}, {}])
      got.push(outcome(await desk.make(msg)));
    expect(got).toEqual(['2', '3', '900', '1', '4', 'INVALID_INPUT']);
  });

  it('are refused for a second tag in any form, until they are released', async () => {
    const desk = await station({}, { twins: [{ id: 'again', overwrite: true }] });
    await desk.make({});
    const link = `https://example.com/01/${GTIN}/21/1`;
    for (const order of [[{ serial: 1, filter: 2 }], [{ payload: link, scheme: 'sgtin+' }], [{ serial: 1 }, 'again']])
      expect((await desk.make(...order)).error.cause).toEqual({ refused: 'identity' });
    expect((await desk.act({ action: 'release', serial: 1 })).payload).toMatchObject([{ status: 'released' }]);
    expect([outcome(await desk.make({})), outcome(await desk.make({ serial: 1 }))]).toEqual(['2', '1']);
    expect(outcome(await desk.make({ serial: 1 }))).toBe('ALREADY_COMMISSIONED');
  });

  it('end where the scheme does', async () => {
    const desk = await station({ firstSerial: 2 ** 38 - 1 });
    expect(outcome(await desk.make({}))).toBe('274877906943');
    expect(outcome(await desk.make({}))).toBe('INVALID_INPUT');
  });
});

it('takes what to write from a message in every form, and refuses what is unclear', async () => {
  const desk = await station({ gtin: '' }, { twins: [{ id: 'set', gtin: GTIN }] });
  const item = (serial) => `(01)${GTIN}(21)${serial}`;
  const cases = [
    [{ payload: { name: 'Shirt', gtin: Number(GTIN), serial: '' } }, item(1)],
    [{ payload: { EAN: GTIN, 'Serial no.': 50 } }, item(50)],
    [{ payload: `${GTIN}\r\n` }, item(2)],
    [{ payload: `(01)${GTIN}(10)L1`, scheme: 'sgtin+' }, `${item(3)}(10)L1`],
    [{ payload: `]d201${GTIN}2151` }, item(51)],
    [{ identity: 'urn:epc:id:sgtin:0614141.812345.52', payload: 'go' }, item(52)],
    [{ payload: decodeEpc(EPC) }, item(6789)],
    [{ payload: { SSCC } }, `(00)${SSCC}`, 'set'],
    [{ payload: { grai: '0614141123452', serial: 7 } }, '(8003)006141411234527'],
    [{ payload: 'go', gtin: OTHER_GTIN }, item(4), 'set'],
    [{ payload: { gtin: OTHER_GTIN } }, /brings the GTIN 00614141999996/, 'set'],
    [{ payload: 'urn:epc:id:sgtin:0614141.099999.1' }, /brings the GTIN/, 'set'],
    [{ payload: Buffer.from(`(01)${GTIN}(21)53\r\n`) }, item(53), 'set'],
    [{ payload: Buffer.from(OTHER_GTIN) }, /brings the GTIN/, 'set'],
    [{ payload: `(01)${GTIN}(21)54`, serial: 54 }, item(54)],
    [{ payload: `(01)${GTIN}(21)55`, serial: 56 }, /brings the serial 56/],
    [{ payload: [{ gtin: GTIN }] }, /split node/, 'set'],
    [{ payload: { gtin: GTIN, 'Serial A': 1, 'Serial B': 2 } }, /could both hold the serial/],
    [{ payload: { sscc: Number(SSCC) } }, /lost digits/],
    [{ gtin: '80614141123457' }, /check digit/],
    [{ gtin: GTIN, serial: '007' }, /serial/],
    [{ identity: 'go' }, /identity must be/, 'set'],
    [{ action: 'jurnal' }, /action must be/, 'set'],
    [{ payload: 5 }, /gtin is missing/],
  ];
  for (const [msg, expected, id] of cases) {
    const tag = desk.place();
    const { error } = await desk.ask(msg, id);
    if (typeof expected === 'string') expect(error ?? decodeEpc(tag.epc).elementString).toBe(expected);
    else
      expect([error?.code, error?.message, tag.epc]).toEqual([
        'INVALID_INPUT',
        expect.stringMatching(expected),
        FACTORY,
      ]);
  }
});

it('gives the journal as flat rows, whole or in part', async () => {
  const desk = await station({ gtin: '', scheme: 'sgtin-198' });
  const { payload } = await desk.make({ gtin: GTIN });
  await desk.make({ gtin: OTHER_GTIN, serial: '=1+1' });
  await desk.make({ gtin: GTIN });
  const answer = await desk.act({ action: 'journal' });
  hasReleasedFields('journal', answer);
  expect(answer).not.toHaveProperty('action');
  const { id, epc, oldEpc, tid, time } = payload;
  expect(answer.payload[0]).toEqual({
    ...{ id, epc, oldEpc, tid, time, date: new Date(time).toISOString(), status: 'finished', gtin: GTIN, serial: '1' },
    ...{ identity: `(01)${GTIN}(21)1`, chip: 'Impinj Monza R6', reader: 'Dock', error: '' },
  });
  const serials = async (msg) => (await desk.act({ action: 'journal', ...msg })).payload.map(({ serial }) => serial);
  expect(await serials({ count: 2 })).toEqual(["'=1+1", '2']);
  expect(await serials({ gtin: GTIN })).toEqual(['1', '2']);
  expect(await serials({ since: answer.payload[2].time })).toEqual(['2']);
});

describe('messages that wait for a tag', () => {
  const row = (serial) => ({ payload: { gtin: GTIN, serial } });

  it('take one tag each in order, and a list that is run again goes on where it stopped', async () => {
    const desk = await station({ wait: true });
    const run = () => [11, 12, 13].forEach((serial) => desk.send(row(serial)));
    run();
    await expect.poll(() => desk.status()).toMatchObject({ fill: 'blue', text: 'status.waiting' });
    const tags = [desk.place()];
    await expect.poll(() => desk.out).toHaveLength(1);
    await desk.restart();
    run();
    for (const count of [1, 2]) {
      tags.push(desk.place());
      await expect.poll(() => desk.out).toHaveLength(count);
    }
    expect(tags.map(({ epc }) => decodeEpc(epc).serial)).toEqual(['11', '12', '13']);
    expect(desk.caught.map(({ payload, error }) => [payload.serial, error.cause.refused])).toEqual([[11, 'identity']]);
  });

  it('wait through an outage, and are cancelled at once during it', async () => {
    const desk = await station({ wait: true });
    await expect.poll(() => desk.status().text).toBe('connected');
    desk.sim.dropLink(1000);
    await expect.poll(() => desk.status().text).toBe('disconnected');
    const tag = desk.place();
    desk.send(row(1));
    await desk.journal();
    expect((await desk.act({ action: 'cancel' })).payload).toEqual({ cancelled: 1 });
    expect([outcome(await desk.ask(row(2))), decodeEpc(tag.epc).serial, desk.caught]).toEqual(['2', '2', []]);
  });

  it('spend neither the label just made nor a bad tag on the next message, and can be cancelled', async () => {
    const desk = await station({ wait: true, overwrite: true });
    const rounds = () => desk.sent('InventoryTag').length;
    const looksOn = (from = rounds()) => expect.poll(rounds).toBeGreaterThan(from + 8);
    [1, 2, 3, 4].forEach((serial) => desk.send(row(serial)));
    desk.place().lock(0b0000110000_0000110000);
    await expect.poll(() => desk.sent(WRITE)).toHaveLength(1);
    await looksOn();
    desk.place();
    await expect.poll(() => desk.out).toHaveLength(1);
    await looksOn();
    desk.sim.faults.once(WRITE, { reply: () => Buffer.alloc(0), close: true });
    desk.place();
    await expect.poll(() => desk.caught).toHaveLength(1);
    await looksOn();
    expect(desk.status()).toMatchObject({ fill: 'yellow', text: 'status.otherTag' });
    expect((await desk.act({ action: 'cancel' })).payload).toEqual({ cancelled: 2 });
    expect(await desk.journal('serial', 'status')).toEqual(['1 failed', '1 finished', '2 unfinished']);
    expect([desk.out.length, desk.caught.length, desk.sent(WRITE).length]).toEqual([1, 1, 3]);
  });
});

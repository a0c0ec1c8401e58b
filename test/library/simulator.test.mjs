import { expect, it, vi } from 'vitest';
import { decodeEpc, Simulator } from '../../src';
import { Field } from '../../src/simulator/field';
import { direct } from '../support/direct-simulator.mjs';
import { EPC, rig } from '../support/rig.mjs';
import { avp, hex } from '../support/vectors.mjs';

const SOURCE = avp(0xfb, '536F757263655F3000');

it('has GS1 tags that depend on the seed, and that come and go with a plausible RSSI', () => {
  const epcs = (seed) => new Simulator({ seed }).field.tags.map(({ epc }) => epc);
  expect(epcs(5)).toEqual(epcs(5));
  expect(epcs(5)).not.toEqual(epcs(6));
  expect(epcs(5).map((epc) => decodeEpc(epc).scheme)).toEqual(Array(8).fill('sgtin-96'));
  let time = 0;
  const field = new Field(1, 8, () => time);
  const rounds = Array.from({ length: 30 }, () => ((time += 1000), field.round([0, 1, 2, 3])));
  expect(new Set(rounds.map(({ length }) => length)).size).toBeGreaterThan(1);
  expect(rounds.flat().filter(({ rssi }) => rssi < -80 || rssi > -40)).toEqual([]);
});

it('gives a tag the CRC that the Gen2 standard has as its example', () => {
  expect(hex(new Simulator().field.add({ epc: '111122223333444455556666' }).banks[1].subarray(0, 4))).toBe('18353000');
});

it.each([
  ['sdk', [], [0]],
  ['manual', [0], []],
])('streams at its rate in the %s shape, and takes no command meanwhile', (shape, opening, ending) => {
  const { stream, send, take, receive } = direct({ shape, rate: 200 });
  stream(0);
  send('GetPower');
  vi.advanceTimersByTime(1000);
  const { of } = take();
  expect([of('frame'), of('result'), of('record').length]).toEqual([[], opening, 201]);
  receive(Buffer.of(0xab));
  expect(take().of('result')).toEqual(ending);
});

it('ends a stream after its read cycles, and sends keep-alives in an empty field', () => {
  const { sim, stream, take } = direct({ tags: 1 });
  stream(3);
  vi.advanceTimersByTime(1000);
  expect(take().events.map(([kind]) => kind)).toEqual(['open', 'record', 'record', 'record', 'result']);
  sim.field.remove();
  stream(0, 0x1006);
  vi.advanceTimersByTime(2500);
  expect(take().of('keepAlive')).toHaveLength(2);
});

it.each([
  ['Src and Bitmask alone', '0013', SOURCE + avp(0x67, '0001'), 0],
  ['an unknown command', '00EE', '', 127],
  ['an unknown source', '0013', avp(0xfb, '5800'), 104],
  ['continuous without framed', '0013', SOURCE + avp(0x67, '0004'), 200],
  ['attributes out of order', '005F', avp(0x22, '416E743100') + SOURCE, 200],
  ['an unknown antenna', '0076', avp(0x22, '416E743900'), 123],
  ['a Q of 16', '009B', avp(0x75, '0010'), 128],
])('answers %s', (_, command, avps, result) => {
  const { raw, take } = direct();
  raw(command, avps);
  expect(take().of('frame')).toMatchObject([{ result }]);
});

it('keeps a buffer, older tags and hidden memory', async () => {
  const { reader } = await rig();
  const id = EPC;
  await reader.inventory();
  expect([await reader.command('GetBufferSize'), await reader.command('GetBufferedData')]).toMatchObject([1, [{ id }]]);
  await reader.command('BlockWriteTag', { id, address: 1, byteMask: 0xa0, data: '010203' });
  expect(await reader.command('ReadTagData', { id, address: 1, length: 3 })).toBe('010003');
  await reader.command('Untraceable_EPC_C1G2', { id, hideTid: 2, epcLength: 6 });
  expect(await reader.inventory({ tid: true })).toMatchObject([{ tid: null }]);
});

import { expect, it } from 'vitest';
import { boolean, check, decimal, hex, hostName, integer, password } from '../../src/input';
import { prepare } from '../../src/protocol/codec';
import { RESULTS } from '../../src/protocol/results';
import { EPC } from '../support/rig.mjs';

const data = hex(1, 8);

it.each([
  'cafe01',
  '0xCAFE01',
  'CA FE 01',
  'ca:fe:01',
  'CA-FE-01\r\n',
  '0xCA 0xFE 0x01',
  '\ufeffCAFE\u00a001',
  [0xca, 0xfe, 1],
  Buffer.from('cafe01', 'hex'),
  { type: 'Buffer', data: [0xca, 0xfe, 1] },
])('takes %j as hex', (typed) => {
  expect(check('data', data, typed)).toBe('CAFE01');
});

it.each(['CAF', 'CAFG', 1234, '1:2:3:4', '0x', [256], [1.5], ['CA'], {}, true, ''])(
  'refuses %j as hex, naming the field',
  (typed) => {
    expect(() => check('data', data, typed)).toThrow(
      expect.objectContaining({ code: 'INVALID_INPUT', message: expect.stringMatching(/^data /) }),
    );
  },
);

it('reads numbers as the editor and people give them, and refuses what is ambiguous', () => {
  expect([' 500 ', '0x10', 7, '1.000', '1,000', '5 ms', '1e3', 1.5, true].map(integer(0, 1000).parse)).toEqual([
    500,
    16,
    7,
    ...Array(6),
  ]);
  expect(['-63,5', '−60', '-1.000'].map(decimal(-100, 0).parse)).toEqual([-63.5, -60, undefined]);
});

it('reads levels', () => {
  expect([true, 1, 'ON', '1', false, 0, ' off', 'false', 2, 'maybe'].map(boolean.parse)).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
    false,
    false,
    undefined,
    undefined,
  ]);
});

it('refuses a host with a port or a protocol', () => {
  expect([' dock-1.local ', '::1', '127.0.0.1:1000', 'http://dock'].map(hostName.parse)).toEqual([
    'dock-1.local',
    '::1',
    undefined,
    undefined,
  ]);
});

it('refuses a mistyped address', () => {
  expect(['127.0.0.1', '127.0.0.256', '127.0.0', '127.000.0.1'].map(hostName.parse)).toEqual([
    '127.0.0.1',
    ...Array(3),
  ]);
});

it('never repeats a password that it refuses', () => {
  expect(() => check('password', password, 'SECRET99')).toThrow(/^password must be 8 hex digits as text\.$/);
});

const access = { id: EPC, bank: 3, address: 0 };
it.each([
  ['ReadTagData_EPC_C1G2', { bank: 3, address: 0, length: 2 }, 'id'],
  ['ReadTagData_EPC_C1G2', { ...access, bank: 'attic', length: 2 }, 'bank'],
  ['ReadTagData_EPC_C1G2', { ...access, address: 1, length: 2 }, 'address'],
  ['ReadTagData_EPC_C1G2', { ...access, length: 130 }, 'length'],
  ['WriteTagData_EPC_C1G2', { ...access, length: 4, data: 'CAFE' }, 'length'],
  ['WriteTagData_EPC_C1G2', { ...access, data: 'CA' }, 'data'],
  ['KillTag_EPC_C1G2', { mask: 'E2', maskBank: 2, maskBits: 0, password: '12345678' }, 'maskBits'],
  ['InventoryTag', { mask: 'E2', maskBits: 9 }, 'maskBits'],
  ['SetDateTime', { dateTime: '2026-02-30 10:00:00' }, 'dateTime'],
  ['SetPower', { milliwatts: -1 }, 'milliwatts'],
])('%s with %j names %s', (name, args, field) => {
  expect(() => prepare(name, args)).toThrow(
    expect.objectContaining({ code: 'INVALID_INPUT', message: expect.stringMatching(`^${field} `) }),
  );
});

it('takes enumerations by name, and passes newer bit rates through', () => {
  expect(prepare('SetRFRegulation', { regulation: 'etsi_300_220' }).values.regulation).toBe(1);
  expect(prepare('SetBitRate', { bitRate: 22 }).values.bitRate).toBe(22);
  expect(prepare('SetDateTime', { dateTime: 1774000000123 }).values.dateTime).toBe('2026-03-20 09:46:40');
});

it('has a code of its own for each result, and a sentence on what to try', () => {
  const rows = Object.values(RESULTS);
  expect(new Set(rows.map(([code]) => code)).size).toBe(45);
  for (const [, advice] of rows) expect(advice).toMatch(/\. [A-Z].*\.$/);
});

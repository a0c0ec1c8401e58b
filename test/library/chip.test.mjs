import { expect, test } from 'vitest';
import { chipName, chipOf } from '../../src/identity/chip';

test.each([
  ['E2801160200074CF08510901', 0x001, 0x160, 'Impinj Monza R6'],
  ['E282403D000205D608990A7A', 0x024, 0x03d, 'Axzon Magnus S3'],
  ['E2003412', 0x003, 0x412, 'Alien Higgs 3'],
  ['e280b0403c00000012345678', 0x00b, 0x040, 'EM Microelectronic EM4325'],
  ['E2C06F92', 0x006, 0xf92, 'NXP UCODE DNA'],
  ['E2801FFF', 0x001, 0xfff, 'Impinj 0xFFF'],
  ['E2F01160', 0x101, 0x160, '0x101 0x160'],
])('%s is designer %i, model %i: %s', (tid, designer, model, name) => {
  expect(chipOf(tid)).toMatchObject({ designer, model });
  expect(chipName(chipOf(tid))).toBe(name);
});

test('an unknown name is left out', () => {
  expect(chipOf('E2F01160')).toStrictEqual({ designer: 0x101, model: 0x160 });
  expect(chipOf('E2801FFF')).toStrictEqual({ designer: 1, model: 0xfff, designerName: 'Impinj' });
});

test.each([null, undefined, '', 'E28011', 'E0040000C0FFEE00', 'E280116G'])('%s names no chip', (tid) => {
  expect(chipOf(tid)).toBeUndefined();
});

import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { decodeEpc, encodeEpc } from '../../src';
import { withIdentity } from '../../src/identity/decode';
import { epcOfText, textOfEpc } from '../../src/identity/plain-text';
import { EPC } from '../support/rig.mjs';
import { linesOf } from '../support/vectors.mjs';

const keys = { gtin: '80614141123458', serial: '6789', companyPrefixLength: 7, filter: 3 };

it('decodes the SGTIN that the Tag Data Standard works through', () => {
  expect(decodeEpc(EPC)).toEqual({
    scheme: 'sgtin-96',
    uri: 'urn:epc:id:sgtin:0614141.812345.6789',
    tagUri: 'urn:epc:tag:sgtin-96:3.0614141.812345.6789',
    elementString: '(01)80614141123458(21)6789',
    digitalLink: 'https://id.gs1.org/01/80614141123458/21/6789',
    gtin: '80614141123458',
    companyPrefix: '0614141',
    serial: '6789',
    filter: 3,
  });
  expect(encodeEpc(keys)).toBe(EPC);
  expect(encodeEpc('(01)80614141123458(21)6789', { companyPrefixLength: 7, filter: 3 })).toBe(EPC);
});

it.each([
  [{ gtin: '614141999996', serial: 1 }, 'sgtin:0614141.099999.1'],
  [{ gtin: 614141999996, serial: 1 }, 'sgtin:0614141.099999.1'],
  [{ gtin: '4012345 123456', serial: 0 }, 'sgtin:4012345.012345.0'],
  [{ gtin: '95010939', serial: 1, companyPrefixLength: undefined }, 'sgtin:00000950.01093.1'],
  [{ sscc: '106141412345678908' }, 'sscc:0614141.1234567890'],
  [{ gln: '0614141123452' }, 'sgln:0614141.12345.0'],
])('encodes %j', (given, uri) => {
  expect(decodeEpc(encodeEpc({ companyPrefixLength: 7, ...given })).uri).toBe(`urn:epc:id:${uri}`);
});

it('escapes a serial in the URI and the link, and not in the element string', () => {
  expect(decodeEpc(encodeEpc({ ...keys, serial: '0/A%', scheme: 'sgtin-198' }))).toMatchObject({
    uri: 'urn:epc:id:sgtin:0614141.812345.0%2FA%25',
    elementString: '(01)80614141123458(21)0/A%',
    digitalLink: 'https://id.gs1.org/01/80614141123458/21/0%2FA%25',
  });
});

it.each([
  [{ ...keys, gtin: '80614141123459' }, /check digit: it should end in 8/],
  [{ ...keys, serial: '06789' }, /no leading zero.*sgtin-198/],
  [{ ...keys, serial: 2 ** 38 }, /serial must be a number from 0 to 274877906943/],
  [{ ...keys, serial: 'A B', scheme: 'sgtin-198' }, /serial must be/],
  [{ ...keys, serial: undefined }, /serial is missing/],
  [{ ...keys, companyPrefixLength: undefined }, /companyPrefixLength is missing/],
  [{ ...keys, companyPrefix: '0614142' }, /companyPrefix is 0614142/],
  [{ ...keys, filter: 8 }, /filter must be/],
  [{ ...keys, scheme: 'sscc-96' }, /scheme is sscc-96/],
  [{ sscc: Number('106141412345678908'), companyPrefixLength: 7 }, /lost digits/],
  ['urn:epc:tag:sgtin-96:3.0614141.81234.1', /reference must be 6 digits/],
  ['urn:epc:tag:sgtin-96:3.0614141.812345', /lacks a field/],
  ['3074', /is not a URI/],
])('refuses %j', (given, message) => {
  expect(() => encodeEpc(given)).toThrow(
    expect.objectContaining({ code: 'INVALID_INPUT', message: expect.stringMatching(message) }),
  );
});

it.each([
  ['one byte', '30'],
  ['a short one', EPC.slice(0, 20)],
  ['a long one', `${EPC}00000001`],
  ['partition 7', '307C257BF7194E4000001A85'],
  ['a company prefix beyond its digits', '3077FFFFFF194E4000001A85'],
  ['reserved bits that are set', '3154257BF4499602D2000001'],
  ['a foreign header', 'E2801160600002054CC2096F'],
  ['an SGTIN+ with a wrong check digit', 'F73795211411234548566CB0AFC4'],
  ['an SGTIN+ that is cut short', 'F73795211411234538566CB0'],
  ['an SGTIN+ with an unknown AI', 'F719521432851736405181C87FF0'],
  ['nothing', ''],
])('gives %s no identity', (_, epc) => expect(decodeEpc(epc)).toBeUndefined());

it.each(linesOf(join(root, 'test/fixtures/gs1-text.jsonl')))('encodes $case', ({ input, options, right }) => {
  expect(encodeEpc(input, options)).toBe(right);
});

it.each([
  'https://example.com/shop/01/80614141123458/10/L%2F1/21/6789/?17=271231&utm=x#top',
  ']Q1HTTPS://ID.GS1.ORG/01/80614141123458/21/6789',
  '\u001d0180614141123458\u001d216789\r\n',
  '(21) 6789 (414) 0614141123452 (01) 8 0614141 12345 8',
])('finds the SGTIN in %j', (text) => expect(encodeEpc(text, { companyPrefixLength: 7, filter: 3 })).toBe(EPC));

it.each([
  ['0180614141123458216789', /symbology prefix/],
  ['(01)80614141123458(21)1(21)2', /there twice/],
  ['(01)8061414112345(21)1', /must be 14 digits/],
  ['(00)106141412345678908(01)80614141123458(21)1', /gtin and sscc/],
  ['(10)L1(17)271231', /no GS1 key/],
  ['https://example.com/shop', /does not end in a GS1 key/],
  [{ gtin: '2001234000000', serial: 1 }, /in-store/],
  [{ gtin: '01234565', serial: 1 }, /UPC-E/],
  [{ ...keys, scheme: 'dsgtin+' }, /a date is needed/],
  [{ ...keys, scheme: 'sgtin++' }, /hostname is missing/],
  [{ ...keys, scheme: 'sgtin+', expiry: '270230' }, /\(17\) must be a date/],
  [{ ...keys, scheme: 'sgtin+', ais: { 91: '!'.repeat(60) } }, /at most 496/],
  [{ ...keys, scheme: 'sgtin+', ais: { 8014: 'A' } }, /cannot be stored/],
  [{ ...keys, scheme: 'sscc+' }, /of the kind sgtin/],
])('refuses the label %j', (given, message) => {
  expect(() => encodeEpc(given, { companyPrefixLength: 7 })).toThrow(message);
});

it('takes the prefix length from a list of prefixes', () => {
  const prefixOf = (given) =>
    decodeEpc(encodeEpc(given, { companyPrefixes: '401234, 401234512, 0614141' })).companyPrefix;
  expect(prefixOf('(01)80614141123458(21)1')).toBe('0614141');
  expect(prefixOf({ gtin: '4012345123456', serial: 1 })).toBe('401234512');
  expect(prefixOf('00106141412345678908')).toBe('0614141');
  expect(() => prefixOf({ gtin: '9521141123454', serial: 1 })).toThrow(/none of the companyPrefixes/);
});

it.each(['sgln-96', 'sgln+'])('leaves (254) out of an %s with no extension', (scheme) => {
  expect(decodeEpc(encodeEpc('(414)0614141123452', { scheme, companyPrefixLength: 7 }))).toMatchObject({
    elementString: '(414)0614141123452',
    digitalLink: 'https://id.gs1.org/414/0614141123452',
  });
});

it('finds an SGTIN-96 in a longer EPC that is filled with zeros', () => {
  expect(decodeEpc(`${EPC}00000000`)).toEqual(decodeEpc(EPC));
});

it('decodes and encodes an SGTIN+ with an expiry date', () => {
  const epc = 'F799521432851736405181C8B965F800';
  expect(decodeEpc(epc)).toEqual({
    scheme: 'sgtin+',
    gtin: '95214328517364',
    serial: '12345',
    filter: 1,
    expiry: '220531',
    ais: { 17: '220531' },
    elementString: '(01)95214328517364(21)12345(17)220531',
    digitalLink: 'https://id.gs1.org/01/95214328517364/21/12345?17=220531',
  });
  expect(encodeEpc({ scheme: 'sgtin+', gtin: '95214328517364', serial: 12345, filter: 1, expiry: '220531' })).toBe(epc);
  withIdentity({ epc }).gs1.ais[17] = 'altered';
  expect(withIdentity({ epc }).gs1.ais).toEqual({ 17: '220531' });
});

it('stores the host of a link in a ++ scheme', () => {
  const link = 'https://www.example.co.uk/01/80614141123458/10/L1/21/A%2F1?17=271231';
  expect(decodeEpc(encodeEpc(link, { scheme: 'dsgtin++' }))).toMatchObject({ digitalLink: link, lot: 'L1' });
});

it('gives a read with the ISO toggle its AFI and text, and no GS1 identity', () => {
  const epc = 'CF74D53B1CB3D35DB7E39042C72AF0C30DE1';
  const iso = { afi: 'A1', text: '37SUN123456789AB12+0007', uri: `urn:epc:raw:144.xA1.x${epc}` };
  expect(withIdentity({ epc, pc: '49A1' })).toEqual({ epc, pc: '49A1', iso });
  expect(withIdentity({ epc: EPC, pc: '31AE' })).toEqual({
    epc: EPC,
    pc: '31AE',
    iso: { afi: 'AE', uri: `urn:epc:raw:96.xAE.x${EPC}` },
  });
  expect(Object.keys(withIdentity({ epc: EPC, pc: '3400' }))).toEqual(['epc', 'pc', 'gs1']);
});

it('reads plain text, and takes it for no GS1 identity', () => {
  expect([epcOfText('BIN-7'), textOfEpc('42494E2D37200000'), textOfEpc(EPC), textOfEpc('0000')]).toEqual([
    '42494E2D3700',
    'BIN-7',
    undefined,
    undefined,
  ]);
  const epc = epcOfText('000000019999');
  expect(withIdentity({ epc }).gs1.gtin).toBe('40631612893445');
  expect(withIdentity({ epc, text: '000000019999' }).gs1).toBeUndefined();
});

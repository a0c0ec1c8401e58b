import { expect, it } from 'vitest';
import { decodeEpc, encodeEpc } from '../../src';
import { EPC } from '../support/rig.mjs';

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
  ['nothing', ''],
])('gives %s no identity', (_, epc) => expect(decodeEpc(epc)).toBeUndefined());

import { describe, expect, it } from 'vitest';
import { decodeEpc, encodeEpc } from '../../src';
import { expectedList } from '../../src/tables/expected';
import { compare } from '../../src/tracking/compare';
import { EPC, OTHER } from '../support/rig.mjs';

describe('an expected list', () => {
  const gtin = '80614141123458';
  const sscc = '106141412345678908';
  const uri = 'urn:epc:id:sgtin:0614141.812345.6789';
  const two = [
    { gtin, quantity: 3 },
    { gtin: '00614141999996', quantity: 12 },
  ];

  it.each([
    ['tabs', `${gtin}\t3\r\n00614141999996\t12\r\n`],
    ['semicolons and lost zeros', `${gtin};3\n\n614141999996;12,00\n;\n`],
    [
      'a title, a header and more columns',
      `Order 20261220\nLine,Description,GTIN,Qty\n1,"Soap, large",${gtin},3\n2,Rice,="00614141999996",12\nTotal,,,15`,
    ],
    ['typing', ` ${gtin} x 3\n'00614141999996 12`],
    ['UTF-16', Buffer.from(`\ufeffEAN\tQuantità\r\n${gtin}\t3\r\n0614141999996\t12`, 'utf16le')],
    ['full-width digits and a total', `GTIN;Qty\n${gtin};３\n614141999996;12\nTotal;15`],
    ['groups of digits under a title', 'Door 3\n8 0614141 12345 8;3\n0-614141-99999-6;12'],
    [
      'objects',
      [
        { gtin, quantity: '3' },
        { GTIN: 614141999996, qty: 12 },
      ],
    ],
    [
      'rows',
      [
        [gtin, 3],
        ['614141999996', 12],
      ],
    ],
    ['JSON', JSON.stringify(two)],
  ])('is read from %s', (_, given) => expect(expectedList.parse(given)).toMatchObject(two));

  it('takes EPCs, URIs and SSCCs', () => {
    const lines = [
      '30 74 25 7b f7 19 4e 40 00 00 1a 85',
      uri,
      'urn:epc:tag:sgtin-96:3.0614141.812345.6789',
      sscc,
      `00${sscc}`,
      `(01)${gtin}(21)7`,
    ];
    const items = [{ epc: EPC }, { uri }, { uri }, { sscc }, { sscc }, { gtin, serial: '7' }];
    expect([expectedList.parse(lines), expectedList.parse(lines.join('\n'))]).toEqual([items, items]);
    expect(expectedList.parse('(00) 1 0614141 234567890 8\n1 0614141 234567890 8')).toEqual([{ sscc }, { sscc }]);
    expect(expectedList.parse(`${EPC}, ${OTHER}`)).toHaveLength(2);
    expect(expectedList.parse(`${uri},${uri}1`)).toEqual([{ uri }, { uri: `${uri}1` }]);
  });

  it.each([
    [`${gtin}\n80614141123459`, /line 2.*check digit/],
    ['8.06141E+13\t3', /line 1.*Format the column as text/],
    [`1\t${gtin}\t3`, /several numbers/],
    [`${gtin}\t1.000`, /quantity must be/],
    [`${gtin}\tn/a`, /no quantity/],
    [`${gtin};3\n${gtin};`, /line 2.*no quantity/],
    [`GTIN,Qty\n${gtin},`, /quantity is empty/],
    [`8061414O123458;3\n${gtin};1`, /line 1/],
    [`${gtin};3 pcs`, /no quantity/],
    [`${EPC}\nsoap`, /line 2/],
    [`${EPC}5`, /line 1/],
    [`${EPC.slice(0, -1)}O`, /line 1/],
    [[EPC, {}], /item 2/],
  ])('%j is refused', (given, message) => expect(() => expectedList.parse(given)).toThrow(message));

  it('gives what is missing and what is unexpected', () => {
    const tags = [EPC, OTHER, 'CAFE', encodeEpc({ gtin: '614141999996', serial: 1, companyPrefixLength: 7 })].map(
      (epc) => ({ epc, gs1: decodeEpc(epc) }),
    );
    expect(compare(tags, [{ uri }, { sscc }, { gtin, quantity: 3 }])).toEqual({
      complete: false,
      missing: [{ sscc }, { gtin, quantity: 2 }],
      unexpected: tags.slice(2),
    });
    expect(compare(tags.slice(0, 2), [{ gtin, quantity: 1 }, { epc: EPC }]).complete).toBe(true);
  });
});

import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { readList } from '../../src/tables/expected';
import { EPC, OTHER } from '../support/rig.mjs';
import { linesOf } from '../support/vectors.mjs';

const gtin = '80614141123458';

describe('an expected list', () => {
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
  ])('is read from %s', (_, given) => expect(readList(given)).toMatchObject(two));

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
    expect([readList(lines), readList(lines.join('\n'))]).toEqual([items, items]);
    expect(readList('(00) 1 0614141 234567890 8\n1 0614141 234567890 8')).toEqual([{ sscc }, { sscc }]);
    expect(readList(`${EPC}, ${OTHER}`)).toHaveLength(2);
    expect(readList(`${uri},${uri}1`)).toEqual([{ uri }, { uri: `${uri}1` }]);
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
  ])('%j is refused', (given, message) => expect(() => readList(given)).toThrow(message));
});

const keysOf = (given, options) => readList(given, options).map((entry) => ({ ...entry, item: undefined }));

const REFUSALS = {
  'two quantities': /"Qty Ordered" and "Qty Shipped".*quantityColumn/,
  'an empty quantity': /item 1: Its quantity is empty/,
  'one, or a thousand': /line 2.*may mean 1 or 1000/,
};

it.each(linesOf(join(root, 'test/fixtures/tables.jsonl')))('$case', ({ case: name, input, right }) => {
  if (right.refused) expect(() => readList(input)).toThrow(REFUSALS[name]);
  else expect(keysOf(input)).toEqual(right);
});

describe('the choice of columns', () => {
  /** The same table as text, as a file, as rows of cells and as the csv node's objects. */
  const forms = (header, row) => {
    const text = [header, row].map((cells) => cells.join(';')).join('\r\n');
    const object = Object.fromEntries(header.map((name, i) => [name, row[i]]));
    const numbered = [header, row].map((cells) => Object.fromEntries(cells.map((cell, i) => [`col${i + 1}`, cell])));
    return [text, Buffer.from(text, 'latin1'), [header, row], [object], numbered, JSON.stringify({ rows: [object] })];
  };

  it.each([
    ['Menge', 7],
    ['Bestellmenge', 7],
    ['Q.tà', 7],
    ['qtyShipped', 7],
    ['Unit Qty', 7],
    ['No. of items', 7],
    ['Lukumäärä', 7],
    ['Unit price', 1],
    ['Einzelpreis', 1],
    ['Größe', 1],
    ['Weight (kg)', 1],
    ['Qty per case', 1],
    ['Line no.', 1],
    ['Order number', 1],
    ['Country', 1],
  ])('makes of a 7 under %s the quantity %i, in every form', (name, quantity) => {
    for (const form of forms(['EAN', name], [Number(gtin), 7])) expect(keysOf(form)).toEqual([{ gtin, quantity }]);
  });

  it('refuses two candidates, until the setting chooses', () => {
    for (const form of forms(['GTIN', 'Ordered', 'Shipped'], [gtin, 5, 3])) {
      expect(() => readList(form)).toThrow(/"Ordered" and "Shipped"/);
      expect(keysOf(form, { quantityColumn: 'shipped' })).toEqual([{ gtin, quantity: 3 }]);
      expect(() => readList(form, { quantityColumn: 'Sent' })).toThrow(/"Sent", but the columns are "GTIN"/);
    }
  });

  it.each([
    ['a header with no known key', `Artikel;Preis\n${gtin};20`, [{ gtin, quantity: 1 }]],
    ['a quantity beside another number', `EAN;Menge;Regal 2\n${gtin};2;9`, [{ gtin, quantity: 2 }]],
    [
      'a date and a number above the header',
      `Date,2026-12-20 10:30\nOrder,45001234\nTag,Name\n${EPC},Drill`,
      [{ epc: EPC }],
    ],
    ['full-width commas', `GTIN，Qty\n${gtin}，2`, [{ gtin, quantity: 2 }]],
    ['a title that names RFID', `RFID list;\nOrder 20261220;\nGTIN;Qty\n${gtin};2`, [{ gtin, quantity: 2 }]],
    ['a column RFID of yes and no', `RFID,GTIN,Qty\nyes,${gtin},2`, [{ gtin, quantity: 2 }]],
    ['a quantity with no header', `GTIN\n${gtin},2`, [{ gtin, quantity: 2 }]],
    ['two tables', `EPC\n${EPC}\nQty,GTIN\n2,${gtin}`, [{ epc: EPC }, { gtin, quantity: 2 }]],
    ['a link to a picture', `${gtin},2,https://example.com/a.png`, [{ gtin, quantity: 2 }]],
    ['a TID', 'TID,Name\ne280 1160 2000 1234,Drill', [{ tid: 'E280116020001234' }]],
    ['text EPCs', 'EPC text\nBIN-7', [{ epc: '42494E2D3700' }]],
    ['a returnable asset', '(8003)00614141123452 17', [{ elementString: '(8003)0061414112345217' }]],
    ['a scan', `]d201${gtin}10L1\u001d217`, [{ gtin, serial: '7' }]],
    ['a list of reads', [{ epc: EPC, reader: 'Dock', time: 1, count: 9, tid: 'E280' }], [{ epc: EPC }]],
  ])('reads %s', (_, given, keys) => expect(keysOf(given)).toEqual(keys));

  it.each([
    [`GTIN,Qty\n${gtin},5\n${gtin},1,200`, /line 3: It has more cells/],
    [`GTIN;Qty\n${gtin};2,500`, /may mean 2.5 or 2500/],
    [[{ GTIN: gtin, Menge: 2 }, { GTIN: gtin }], /item 2: Its quantity is empty/],
    [`EPC,Name\n${EPC},"two\nlines"\n,RFID gate`, /line 4: Its EPC or GTIN is empty/],
    [`EPC,Name\n${EPC},Drill\n${OTHER},"Saw`, /line 3.*never closed/],
    [[{ EPC: 1234 }], /stored as a number/],
    [[{ SSCC: Number('106141412345678908') }], /rounded by the spreadsheet/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old .xls workbook/],
    [42, /must be an array/],
  ])('refuses %j', (given, message) => expect(() => readList(given)).toThrow(message));
});

it('keeps the other columns as the item, and reads its own entries again', () => {
  const list = readList(
    `SSCC,GTIN,Qty,Customer,Name\n106141412345678908,${gtin},3,Ada,Shirt\n106141412345678908,4012345123456,2,Ada,Hat`,
  );
  expect(list.map(({ item }) => item)).toEqual([
    { SSCC: '106141412345678908', Customer: 'Ada' },
    { SSCC: '106141412345678908', GTIN: gtin, Qty: '3', Customer: 'Ada', Name: 'Shirt' },
    { SSCC: '106141412345678908', GTIN: '4012345123456', Qty: '2', Customer: 'Ada', Name: 'Hat' },
  ]);
  expect(readList(JSON.stringify(list))).toEqual(list);
  expect(readList(`GTIN,Qty\n${gtin},3`)).toStrictEqual([{ gtin, quantity: 3 }]);
});

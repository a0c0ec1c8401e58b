// Lists that the first release read rightly. The wider choice of columns must read them in the same way.
import { expect, it } from 'vitest';
import { readList } from '../../src/tables/expected';
import { EPC, OTHER } from '../support/rig.mjs';

const [gtin, ean, sscc] = ['80614141123458', '4012345123456', '106141412345678908'];
const keysOf = (given) => readList(given).map((entry) => ({ ...entry, item: undefined }));

it.each([
  { qty: 3, count: 5 },
  { qty: 3, qtyOrdered: 5 },
  { count: 3, cases: 5 },
  { quantity: null, qty: 3 },
  { Qty: 3, units: 'pcs' },
  { qty: 3, item: { name: 'Shirt' } },
  { Quantity: 3, item: { name: 'Shirt' } },
  ...[
    { tags: ['new', 'sale'] },
    { imageUri: 'https://example.com/a.png' },
    { barcode: 'ABC-1' },
    { caseGtin: ean },
    { tid: 17 },
    { tid: 'E2801160' },
    { serialized: true },
    { serials: ['1', '2'] },
    { serie: 'Classic' },
  ].map((other) => ({ ...other, quantity: 3 })),
])('finds the GTIN and the quantity beside %j', (others) => {
  expect(keysOf([{ ...others, gtin }])).toEqual([{ gtin, quantity: 3 }]);
});

it.each([{ order: 4711 }, { priority: 2 }, { rating: 4.5 }, { plant: 1000, dept: 4 }, { units: 'kg' }])(
  'takes no quantity from %j in an object with the documented names',
  (others) => expect(keysOf([{ gtin, ...others }])).toEqual([{ gtin, quantity: 1 }]),
);

it.each([{ Priority: 2 }, { createdAt: 1766214880000 }, { Delivery: 80012345 }])(
  'takes no quantity from %j in any row',
  (others) => expect(keysOf([{ GTIN: gtin, ...others }])).toEqual([{ gtin, quantity: 1 }]),
);

it.each(['amount', 'shipped', 'Menge', 'Qty Shipped'])('still takes %s beside the documented names', (name) => {
  expect(keysOf([{ gtin, order: 4711, [name]: 3 }])).toEqual([{ gtin, quantity: 3 }]);
});

it.each([
  { oldEpc: OTHER },
  { uri: 'urn:epc:id:sgtin:0614141.812345.6789' },
  { tid: 'order-17' },
  { sscc },
  { sscc: 'n/a' },
])('expects the epc of an object, and not %j before it', (others) => {
  expect(keysOf([{ ...others, epc: EPC }])).toEqual([{ epc: EPC }]);
});

it('takes an EPC of ten bytes for no SSCC, though its last digit would do as a check digit', () => {
  const epc = '00000000000000000017';
  expect(keysOf([{ epc }])).toEqual([{ epc }]);
});

it.each([
  ['Qty,Units', '3,pcs'],
  ['Qty,Qty Unit', '3,pcs'],
  ['Qty,Cartons', '3,1'],
  ['Colli,Quantità', '1,3'],
  ['Qty,Number of pallets', '3,1'],
  ['Qty,Serialized', '3,Y'],
  ['Qty,Serie', '3,Classic'],
  ['Qty,TID', '3,E2801160'],
  ['Qty,Link', '3,https://example.com/2024/12345678'],
  ...['Store stock', 'Warehouse stock', 'Total number', 'Articoli', 'Quantity_Value'].map((name) => [name, '3']),
])('finds the quantity under %s', (header, cells) => {
  expect(keysOf(`GTIN,${header}\n${gtin},${cells}`)).toEqual([{ gtin, quantity: 3 }]);
});

it('needs no TID beside an EPC', () => {
  expect(keysOf(`EPC,TID\n${EPC},n/a\n${OTHER},E2801160`)).toEqual([{ epc: EPC }, { epc: OTHER }]);
});

it('finds the header of a second table', () => {
  const keys = keysOf(`GTIN,Qty\n${gtin},3\nTag ID,Name\n${EPC},Drill\nQty,EAN code\n2,${gtin}`);
  expect(keys).toEqual([{ gtin, quantity: 3 }, { epc: EPC }, { gtin, quantity: 2 }]);
});

it('does not let a qty go before a Quantity', () => {
  expect(() => readList([{ gtin, Quantity: 2, qty: 5 }])).toThrow(/"Quantity" and "qty"/);
});

it('does not count 1 where a title of two cells may have been taken for the header', () => {
  expect(() => readList('Shipment;Door A\n80614141123458;3')).toThrow(/"Door A".*quantity/);
  expect(readList('Code;Price\n80614141123458;3')).toMatchObject([{ quantity: 1 }]);
});

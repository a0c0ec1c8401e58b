import { expect, it } from 'vitest';
import { encodeEpc } from '../../src';
import { readList } from '../../src/tables/expected';
import { ItemTable } from '../../src/tables/items';
import { readTable } from '../../src/tables/table';
import { Checklist, compare } from '../../src/tracking/compare';
import { EPC, OTHER } from '../support/rig.mjs';

const gtin = '80614141123458';
const sscc = '106141412345678908';
const uri = 'urn:epc:id:sgtin:0614141.812345.6789';
const tagsOf = (...epcs) => epcs.map((epc) => ({ epc }));
const itemsOf = (text) => ItemTable.of('table', readTable('table', text, { forNames: true }));
const WITH_LOT = encodeEpc(`(01)${gtin}(21)6789(10)L1`, { scheme: 'sgtin+' });

it('gives what is missing and what is unexpected', () => {
  const tags = tagsOf(EPC, OTHER, 'CAFE', encodeEpc({ gtin: '614141999996', serial: 1, companyPrefixLength: 7 }));
  expect(compare(tags, [{ uri }, { sscc }, { gtin, quantity: 3 }])).toEqual({
    complete: false,
    missing: [{ sscc }, { gtin, quantity: 2 }],
    unexpected: tags.slice(2),
  });
  expect(compare(tags.slice(0, 2), [{ gtin, quantity: 1 }, { epc: EPC }]).complete).toBe(true);
});

it('compares identities, whatever their encodings', () => {
  const encodings = [EPC, `${EPC}0000`, WITH_LOT, encodeEpc(uri, { scheme: 'sgtin-198' })];
  for (const entry of [{ uri }, { gtin, serial: '6789' }, ...tagsOf(...encodings)]) {
    for (const epc of encodings) expect(compare([{ epc }], [entry]).complete).toBe(true);
    expect(compare(tagsOf(OTHER), [entry]).complete).toBe(false);
  }
  expect(compare(tagsOf(EPC), tagsOf(WITH_LOT, EPC)).missing).toEqual([{ epc: WITH_LOT }]);
});

it('takes neither text nor an ISO number for a GTIN', () => {
  const tags = [
    { epc: EPC, pc: '31A1' },
    { epc: OTHER, text: 'some' },
  ];
  expect(compare(tags, [{ gtin, quantity: 2 }]).unexpected).toEqual(tags);
});

it('follows a list tag by tag, and tells which tag met which entry', () => {
  const list = readList(`GTIN,Serial,Qty\n${gtin},,1\n${gtin},6789,\n${gtin},,1`);
  const checklist = new Checklist(list);
  expect(tagsOf(EPC, OTHER, 'CAFE').map((tag) => checklist.add(tag))).toEqual([list[1], list[0], undefined]);
  expect(checklist.progress).toEqual({ expected: 3, found: 2, missing: 1, unexpected: 1, complete: false });
  expect(checklist.rows()).toEqual([
    { gtin, quantity: 2, expected: 2, found: 1, epcs: [OTHER] },
    { gtin, serial: '6789', expected: 1, found: 1, epcs: [EPC] },
  ]);
});

it("puts the list's columns and the table's on the tags and on what is missing, as copies", () => {
  const list = readList(`GTIN,Qty,Order\n${gtin},1,A7\n4012345123456,2,A8`);
  const items = itemsOf('EAN,Name\n4012345123456,Hat');
  for (let pass = 0; pass < 2; pass++) {
    const { missing, unexpected } = compare(tagsOf(EPC, OTHER), list, items);
    expect([missing, unexpected]).toMatchObject([
      [{ item: { Order: 'A8', Name: 'Hat' } }],
      [{ item: { Order: 'A7' } }],
    ]);
    missing[0].item.Order = missing[0].item.Name = unexpected[0].item.Order = 'altered';
  }
});

it('names a tag by its most specific key', () => {
  const rows = [`,,${gtin},,kind`, `,,${gtin},6789,piece`, `,${WITH_LOT},,,label`, 'E2801160,,,,chip'];
  const items = itemsOf(`TID,EPC,GTIN,Serial,Name\n${rows.join('\n')}`);
  const tags = [
    { epc: WITH_LOT, tid: 'E2801160' },
    ...tagsOf(WITH_LOT, EPC, OTHER, 'CAFE'),
    { epc: OTHER, pc: '31A1' },
  ];
  expect(tags.map((tag) => items.itemOf(tag)?.Name)).toEqual(['chip', 'label', 'piece', 'kind', undefined, undefined]);
});

it('tells blank tags apart by their TIDs', () => {
  const items = itemsOf(`EPC,TID,Name\nCAFE,E201,one\nCAFE,E202,two\n${EPC},E203,three`);
  const tags = [{ epc: 'CAFE', tid: 'E202' }, { epc: 'CAFE', tid: 'E209' }, { epc: EPC }];
  expect(tags.map((tag) => items.itemOf(tag)?.Name)).toEqual(['two', undefined, 'three']);
  expect(compare(tags, items.list()).missing).toMatchObject([{ tid: 'E201' }]);
});

it('refuses one key with two names, and a table with no header', () => {
  expect(() => itemsOf(`EPC,Name\n${EPC},Drill\n${OTHER},Saw\n${EPC},Hammer`)).toThrow(/line 4.*on line 2 too/);
  expect(() => itemsOf(`${EPC},Drill`)).toThrow(/no header/);
  expect(itemsOf(`Code,Name\n${EPC},Drill\n${EPC},Drill`).itemOf({ epc: EPC })).toEqual({ Code: EPC, Name: 'Drill' });
});

it('names tags from a table whose quantities are unclear, and refuses it only as a list', () => {
  const items = itemsOf(`GTIN,Name,Min qty,Max qty\n${gtin},Shirt,2,9`);
  expect(items.itemOf({ epc: EPC }).Name).toBe('Shirt');
  expect(() => items.list()).toThrow(/"Min qty" and "Max qty"/);
});

it('copies a nested cell too', () => {
  const items = itemsOf([{ epc: EPC, sizes: [1] }]);
  items.itemOf({ epc: EPC }).sizes.push(2);
  expect(items.itemOf({ epc: EPC }).sizes).toEqual([1]);
});

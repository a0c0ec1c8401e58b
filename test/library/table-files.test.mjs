// Tables as files: encodings, workbooks and the limits.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { loadList, readList } from '../../src/tables/expected';
import { MAX_ROWS } from '../../src/tables/rows';
import { loadHere, readTable } from '../../src/tables/table';
import { EPC, OTHER } from '../support/rig.mjs';

const WORKBOOK = readFileSync(join(root, 'test/fixtures/stock.xlsx'));
const NAMES = ['Caffè crème', 'Müller; groß'];
const TEXT = `EPC;Name\r\n${EPC};${NAMES[0]}\r\n${OTHER};"${NAMES[1]}"\r\n`;
const namesOf = (given, options) =>
  readTable('file', given, { forNames: true, ...options }).entries.map(({ item }) => item.Name);

it.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(TEXT, 'latin1')],
  ['two encodings', Buffer.concat([Buffer.from(TEXT.slice(0, 50)), Buffer.from(TEXT.slice(50), 'latin1')])],
  ['loose accents', TEXT.normalize('NFD')],
  ["Excel's sep line", `sep=;\r\n${TEXT};\r\n;\r\n`],
  ['a code fence', `\`\`\`csv\n${TEXT}\`\`\`\n`],
  ['a Buffer that went through JSON', Buffer.from(TEXT).toJSON()],
  ['JSON lines', NAMES.map((Name, i) => JSON.stringify({ EPC: [EPC, OTHER][i], Name })).join('\n')],
])('reads the same names from %s', (_, given) => expect(namesOf(given)).toEqual(NAMES));

it('asks for the code page of a file that is neither Unicode nor Western, and still takes it as a list', () => {
  const file = Buffer.concat([Buffer.from(`EPC,Name\n${EPC},`), Buffer.from('c4f0e5ebfc', 'hex')]);
  expect(() => namesOf(file)).toThrow(/line 2.*set its code page/);
  expect(namesOf(file, { codePage: 'windows-1251' })).toEqual(['Дрель']);
  expect(readList(file)).toMatchObject([{ epc: EPC }]);
});

it('finds the table of a workbook behind its cover sheet and its title', async () => {
  const item = {
    Line: '1',
    EAN: '80614141123458',
    Désignation: 'Caffè crème',
    Qté: '3',
    Prix: '9.99',
    Reçu: '2026-03-14',
  };
  expect(await loadList(WORKBOOK)).toEqual([
    { gtin: '80614141123458', quantity: 3, item },
    { gtin: '00614141999996', quantity: 1200, item: expect.objectContaining({ Prix: '0.3', Reçu: '' }) },
  ]);
  await expect(loadList(WORKBOOK, { quantityColumn: 'Prix' })).rejects.toThrow(/sheet "Stock", row 4: the quantity/);
});

it('says what is wrong with a workbook that is cut short, or was read as text', async () => {
  await expect(loadList(WORKBOOK.subarray(0, 2000))).rejects.toThrow(/workbook cannot be read/);
  await expect(loadList(WORKBOOK.toString())).rejects.toThrow(/single Buffer/);
});

/** Just enough of a zip file for its directory to be read. */
function zipOf(parts) {
  const [files, directory] = [[], []];
  for (const [name, text] of Object.entries(parts)) {
    const [data, entry] = [deflateRawSync(text, { level: 1 }), Buffer.alloc(46)];
    entry.writeUInt16LE(8, 10);
    entry.writeUInt32LE(data.length, 20);
    entry.writeUInt32LE(text.length, 24);
    entry.writeUInt16LE(name.length, 28);
    entry.writeUInt32LE(Buffer.concat(files).length, 42);
    files.push(Buffer.from('504b0304'.padEnd(60, '0'), 'hex'), data);
    directory.push(entry, Buffer.from(name));
  }
  const end = Buffer.from('504b0506'.padEnd(44, '0'), 'hex');
  end.writeUInt16LE(directory.length / 2, 10);
  end.writeUInt32LE(Buffer.concat(files).length, 16);
  return Buffer.concat([...files, ...directory, end]);
}

it('refuses more rows than the limit before it parses any', async () => {
  // Each would be refused for its first row, if that were read.
  const sheet = '<row><c><v>x</v></c></row>'.repeat(MAX_ROWS + 1);
  const workbook = zipOf({ 'xl/workbook.xml': '<workbook/>', 'xl/worksheets/sheet1.xml': sheet });
  for (const given of ['"x\n'.repeat(MAX_ROWS + 1), 'x,'.repeat(MAX_ROWS + 1), Array(MAX_ROWS + 1).fill('x'), workbook])
    await expect(loadHere('file', given, {})).rejects.toThrow(/more than 250,000 rows/);
});

it('does not count the empty rows that a spreadsheet saves below a table', () => {
  expect(namesOf(TEXT + ';\r\n'.repeat(1_000_000))).toEqual(NAMES);
});

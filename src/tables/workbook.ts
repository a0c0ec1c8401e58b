// An .xlsx workbook, as sheets of rows.
import { inflateRawSync } from 'node:zlib';
import { CaenError, invalid, messageOf } from '../errors';
import { asBuffer } from './encoding';
import { assertBytes, assertRows, cleanCell, hasContent, MAX_ROWS, type Sheet } from './rows';

/** A sheet's XML is several times the size of the same table as text. */
const MAX_UNPACKED_BYTES = 160_000_000;
const DEFLATED = 8;

/** A workbook is a zip file. */
export const isWorkbook = (value: unknown): value is Uint8Array =>
  value instanceof Uint8Array && Buffer.from(value.subarray(0, 4)).toString('hex') === '504b0304';

/** The directory at the end of a zip file tells the size of each part without unpacking it. */
function partsOf(zip: Buffer) {
  const end = zip.lastIndexOf('504b0506', undefined, 'hex');
  if (end < 0) throw new Error('its end is missing');
  let at = zip.readUInt32LE(end + 16);
  return Array.from({ length: zip.readUInt16LE(end + 10) }, () => {
    const [method, packed, size] = [zip.readUInt16LE(at + 10), zip.readUInt32LE(at + 20), zip.readUInt32LE(at + 24)];
    const header = zip.readUInt32LE(at + 42);
    const name = zip.toString('latin1', at + 46, at + 46 + zip.readUInt16LE(at + 28));
    at += 46 + name.length + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const data = zip.subarray(start, start + packed);
    const unpack = () =>
      method === DEFLATED ? inflateRawSync(data, { maxOutputLength: size + 1, chunkSize: 1 << 20 }) : data;
    return { name, size, unpack };
  });
}

/** Parsing a million rows takes many seconds, and counting them first takes a fraction of one. */
function assertSize(zip: Buffer): void {
  const parts = partsOf(zip).filter(({ name }) => name.endsWith('.xml'));
  if (!parts.some(({ name }) => name === 'xl/workbook.xml'))
    throw invalid('it is a zip file, but no .xlsx workbook. Save it as .xlsx or as CSV.');
  assertBytes(
    parts.reduce((sum, { size }) => sum + size, 0),
    MAX_UNPACKED_BYTES,
  );
  const [cellEnd, rowEnd] = [Buffer.from('</c>'), Buffer.from('</row>')];
  for (const { name, size, unpack } of parts) {
    if (!name.startsWith('xl/worksheets/') || size < MAX_ROWS * rowEnd.length) continue;
    const xml = unpack();
    // A cell that has a style and no value has no end tag, so empty rows do not count.
    for (let at = xml.indexOf(cellEnd), count = 1; at >= 0; at = xml.indexOf(cellEnd, xml.indexOf(rowEnd, at) >>> 0))
      assertRows(count++);
  }
}

function cellOf(value: unknown): unknown {
  if (typeof value === 'boolean') return String(value).toUpperCase();
  if (!(value instanceof Date)) return cleanCell(value);
  return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace(/(T00:00:00)?\.\d+Z$/, '');
}

export async function sheetsOfWorkbook(bytes: Uint8Array): Promise<Sheet[]> {
  assertBytes(bytes.length);
  const zip = asBuffer(bytes);
  try {
    assertSize(zip);
    const { default: readWorkbook } = await import('read-excel-file/node');
    return (await readWorkbook(zip)).map(({ sheet: name, data }) => {
      const rows = data.map((cells, i) => ({ line: i + 1, cells: cells.map(cellOf) })).filter(hasContent);
      assertRows(rows.length);
      return { name, unit: 'row', rows };
    });
  } catch (error) {
    if (error instanceof CaenError) throw error;
    throw invalid(`the workbook cannot be read (${messageOf(error)}). Save it again as .xlsx, or as CSV.`);
  }
}

// An .xlsx workbook, as sheets of rows.
import { createInflateRaw } from 'node:zlib';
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
    const unpack = (): AsyncIterable<Buffer> | Buffer[] =>
      method === DEFLATED ? createInflateRaw({ chunkSize: 1 << 20 }).end(data) : [data];
    return { name, size, unpack };
  });
}

/** Parsing a million rows takes many seconds, and counting them first takes a fraction of one. */
async function assertSize(zip: Buffer): Promise<void> {
  const parts = partsOf(zip).filter(({ name }) => name.endsWith('.xml'));
  if (!parts.some(({ name }) => name === 'xl/workbook.xml'))
    throw invalid('it is a zip file, but no .xlsx workbook. Save it as .xlsx or as CSV.');
  assertBytes(
    parts.reduce((sum, { size }) => sum + size, 0),
    MAX_UNPACKED_BYTES,
  );
  for (const { name, size, unpack } of parts)
    if (name.startsWith('xl/worksheets/') && size > MAX_ROWS * '</row>'.length) await countRows(unpack());
}

/** It stops unpacking at the limit. A cell that has a style and no value has no end tag, so empty rows do not count. */
async function countRows(xml: AsyncIterable<Buffer> | Buffer[]): Promise<void> {
  let [count, bytes, unfinished] = [0, 0, ''];
  for await (const chunk of xml) {
    assertBytes((bytes += chunk.length), MAX_UNPACKED_BYTES);
    const rows = (unfinished + chunk.toString('latin1')).split('</row>');
    unfinished = rows.pop()!.slice(-chunk.length);
    assertRows((count += rows.filter((row) => row.includes('</c>')).length));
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
    await assertSize(zip);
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

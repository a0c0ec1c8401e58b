// A table of reads, as the tools of reader makers export it.
import { pipeline } from 'node:stream';
import type { Info, Parser } from 'csv-parse';
import { invalid } from '../../errors';
import { badLine, type Line } from './entry';
import { numberIn } from './moment';

/** The headers of each column, in lower case and with letters alone. */
const HEADERS = {
  time: /^(read|host|reader|elapsed|date)?(time|timestamp)(utc|[mun]?s|sec|seconds)?$|^(first|last)seen|^(data)?ora$/,
  epc: /^(tag)?epc(hex|id|code|value)?$|^tag(id)?$/,
  antenna: /^(ant|antenna)(id|port|no|number)?$|^readpoint$/,
  rssi: /^(peak)?rssi/,
  tid: /^tid$/,
  pin: /^pin$/,
  level: /^level$/,
};
const MS_IN: Record<string, number> = { s: 1000, sec: 1000, seconds: 1000, ms: 1, us: 1e-3, ns: 1e-6 };
/** A time since 1970 shows its unit by its size: from this number on, one step is so many ms. */
const SINCE_1970 = [
  [1e17, 1e-6],
  [1e14, 1e-3],
  [1e11, 1],
  [1e9, 1000],
] as const;
/** The comma is last, since it may be a decimal comma. */
const DELIMITERS = ['\t', ';', '|', ','];
const LINE_ENDS = ['\r\n', '\n', '\r'];
const COMMENT = /^\s*"?(\/\/|#)/;

const delimiterOf = (line: string) => DELIMITERS.find((each) => line.includes(each)) ?? ',';
const plain = (cell: string) =>
  cell
    .toLowerCase()
    .replace(/[µμ]/g, 'u')
    .replace(/[^a-z]/g, '');

function headerIn(line: string) {
  const names = line.split(/[\t;|,]/).map(plain);
  const columns = Object.entries(HEADERS)
    .map(([field, pattern]) => [field, names.findIndex((name) => pattern.test(name))] as const)
    .filter(([, index]) => index >= 0);
  const { time, epc, antenna } = Object.fromEntries(columns);
  if (time === undefined || epc === undefined) return;
  const unit = MS_IN[/(?:time|stamp)(s|sec|seconds|[mun]s)$/.exec(names[time]!)?.[1] ?? ''];
  return { columns, width: names.length, unit, time, antenna };
}

const antennaIn = (cell = '') => /^\W*(?:ant\D*)?(\d+)(?:[.,]0+)?\W*$/i.exec(cell)?.[1];

function timeIn(cell: string, unit: number | undefined, line: number): number | string {
  const number = numberIn(cell);
  if (number === undefined) return cell;
  unit ??= SINCE_1970.find(([least]) => number >= least)?.[1];
  if (unit !== undefined || Number.isInteger(number)) return number * (unit ?? 1);
  throw badLine(line, `The time ${cell} may be in seconds or in ms. Name its column "time (s)" or "time (ms)".`);
}

/** `head` is the start of the text, which holds the header, and `rest` is all that follows. */
export async function* csvLines(head: string, rest: AsyncIterable<string>): AsyncGenerator<Line> {
  const lines = head.split(/\r\n|\n|\r/);
  const above = lines.findIndex(headerIn) + 1;
  const header = headerIn(lines[above - 1] ?? '');
  if (!header) throw invalid('It is neither JSON lines nor a table whose header names a time and an EPC column.');
  // Impinj's ItemTest writes its header as a comment with commas, and its rows with the list separator of Windows.
  const isItemTest = /^\W*\/\/\s*Timestamp/.test(lines[above - 1]!);
  const rows = lines.slice(above).filter((line) => /\w/.test(line) && !COMMENT.test(line));
  const delimiter = delimiterOf(COMMENT.test(lines[above - 1]!) ? (rows[0] ?? '') : lines[above - 1]!);
  // CAEN counts antennas from 0 to 3, and most other makers from 1.
  const antennas = new Set(rows.map((row) => antennaIn(row.split(delimiter)[header.antenna ?? -1])));
  const firstAntenna = isItemTest || (antennas.has('4') && !antennas.has('0')) ? 1 : 0;

  const { parse } = await import('csv-parse');
  const parser: Parser = parse({
    delimiter,
    record_delimiter: LINE_ENDS,
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    info: true,
    max_record_size: 100_000,
    // A fault takes its place among the rows. As an error of the stream, it would overtake those before it.
    skip_records_with_error: true,
    on_skip: () => void parser.push({}),
  });
  async function* body() {
    yield head.replace(new RegExp(`^([^\\r\\n]*(\\r\\n|\\n|\\r|$)){${above}}`), '');
    yield* rest;
  }
  // A failure on the way reaches the loop below through the parser.
  pipeline(body, parser, () => undefined);
  let line = above;
  for await (const { record, info } of parser as AsyncIterable<{ record?: string[]; info: Info }>) {
    line++;
    if (!record || above + info.lines > line)
      throw badLine(line, 'It has a quote that is out of place, or is never closed.');
    if (!record.some(Boolean) || COMMENT.test(record[0]!)) continue;
    if (HEADERS.time.test(plain(record[header.time] ?? ''))) continue;
    if (record.slice(header.width).some(Boolean)) {
      throw badLine(
        line,
        'It has more cells than the header. A decimal comma needs quotes, or semicolons between cells.',
      );
    }
    const value: Record<string, unknown> = Object.fromEntries(header.columns.map(([name, i]) => [name, record[i]]));
    value.time = timeIn(record[header.time] ?? '', header.unit, line);
    const antenna = antennaIn(value.antenna as string | undefined);
    if (value.epc && value.antenna === '') throw badLine(line, 'Its antenna is empty.');
    if (antenna) value.antenna = Number(antenna) - firstAntenna;
    yield { line, value };
  }
}

// From a file to its entries, a piece at a time, so that its size does not matter.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { invalid, messageOf } from '../../errors';
import { hexOf } from '../../protocol/frames';
import { markedEncoding } from '../../tables/encoding';
import { csvLines } from './csv';
import { badLine, entryReader, type Entry, type Limits, type Line } from './entry';
import { jsonLines } from './json';

/** The path of a file, the bytes of one, or its entries. */
export type Recording = string | Uint8Array | readonly unknown[];

const HEAD_SIZE = 64_000;
/** A line whose time lies further back than this begins a new run, or follows a step of the clock. */
const DISORDER_MS = 1000;
const WORKBOOK = /^(504B0304|D0CF11E0)/;
const CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file.',
  EACCES: 'This user may not read it.',
  Z_BUF_ERROR: 'It is packed with gzip, and cut short.',
  Z_DATA_ERROR: 'It is packed with gzip, and damaged.',
};

async function* bytesOf(file: string | Uint8Array): AsyncGenerator<Uint8Array> {
  if (typeof file !== 'string') return void (yield file);
  const stats = await stat(file);
  if (!stats.isFile()) throw invalid('It is not a file.');
  // What is added from now on is left out: a flow that records its own replay would never end.
  if (stats.size === 0) return;
  for await (const chunk of createReadStream(file, { end: stats.size - 1 })) yield chunk as Buffer;
}

async function* unpacked(chunks: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  const first = await chunks.next();
  if (first.done) return;
  async function* all() {
    yield first.value as Uint8Array;
    yield* chunks;
  }
  const packed = first.value[0] === 0x1f && first.value[1] === 0x8b;
  try {
    yield* packed ? pipeline(Readable.from(all()), createGunzip(), () => undefined) : all();
  } finally {
    await chunks.return(undefined);
  }
}

/** All that matters in a recording is ASCII, so only the width of its characters has to be known. */
async function* textOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder;
  for await (const chunk of chunks) {
    if (!decoder && WORKBOOK.test(hexOf(Buffer.from(chunk.subarray(0, 4)))))
      throw invalid('It is a workbook or a zip file. Save it as CSV.');
    decoder ??= new TextDecoder(markedEncoding(chunk) ?? 'utf-8');
    yield decoder.decode(chunk, { stream: true });
  }
}

async function* linesOf(recording: Recording): AsyncGenerator<Line> {
  if (typeof recording !== 'string' && !(recording instanceof Uint8Array)) {
    return yield* recording.map((value, i) => ({ line: i + 1, value }));
  }
  const text = textOf(unpacked(bytesOf(recording)));
  try {
    let head = '';
    for (let next; head.length < HEAD_SIZE && !(next = await text.next()).done;) head += next.value;
    async function* all() {
      yield head;
      yield* text;
    }
    if (head.trim()) yield* /^\s*([{[]|true|false)/.test(head) ? jsonLines(all()) : csvLines(head, text);
  } finally {
    await text.return(undefined);
  }
}

/** The entries in their order, with times that begin at 0 and never go back. Throws INVALID_INPUT, naming the line. */
export async function* readRecording(recording: Recording, limits: Limits): AsyncGenerator<Entry> {
  const entriesOf = entryReader(limits);
  let origin: number | undefined;
  let [latest, lastLine] = [0, 0];
  try {
    for await (const { line, value } of linesOf(recording)) {
      let entries;
      try {
        entries = entriesOf(value);
      } catch (error) {
        throw badLine(line, messageOf(error));
      }
      for (const entry of entries) {
        origin ??= entry.time;
        if (line !== lastLine && entry.time - origin < latest - DISORDER_MS) origin = entry.time - latest;
        [latest, lastLine] = [Math.max(latest, entry.time - origin), line];
        yield { ...entry, time: latest };
      }
    }
    if (origin === undefined) throw invalid('It has no reads and no input changes.');
  } catch (error) {
    const name = typeof recording === 'string' ? ` ${resolve(recording)}` : '';
    const cause = CAUSES[(error as { code?: string }).code ?? ''] ?? messageOf(error);
    throw invalid(`The recording${name} cannot be played. ${cause}`);
  }
}

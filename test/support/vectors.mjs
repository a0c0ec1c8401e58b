import { readFileSync } from 'node:fs';
import { ReplyDecoder } from '../../src/protocol/decoder';

export const linesOf = (url) =>
  readFileSync(url, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export const VECTORS = ['manual-examples', 'vendor-sdk'].flatMap((file) =>
  linesOf(new URL(`../fixtures/${file}.jsonl`, import.meta.url)).map((line, i) => ({
    ...line,
    title: `${file}:${i + 1} ${line.name}`,
  })),
);

export const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
export const hex = (buffer) => buffer.toString('hex').toUpperCase();

/** An AVP written out here, so that a test's bytes owe nothing to the encoder. */
export const avp = (type, value) => `0000${hex16(6 + value.length / 2)}${hex16(type)}${value}`;
export const hex16 = (number) => number.toString(16).toUpperCase().padStart(4, '0');
export const RESULT_OK = avp(0x02, '0000');
export const OPENING = `00010001000053580000${avp(0x01, '0013')}`;

export function record(id, { type = 3, tail = avp(0x7a, 'FD89') } = {}) {
  const head = [
    avp(0xfb, '536F757263655F3000'),
    avp(0x22, '416E743000'),
    avp(0x10, '00'.repeat(8)),
    avp(0x12, hex16(type)),
  ];
  return head.join('') + avp(0x0f, hex16(id.length / 2)) + avp(0x11, id) + tail;
}

/** A decoder that notes everything it reports as `[kind, value]`. */
export function decoderFor(flags = 0) {
  const events = [];
  const kinds = ['frame', 'open', 'record', 'keepAlive', 'result', 'broken'];
  const decoder = new ReplyDecoder(
    Object.fromEntries(kinds.map((kind) => [kind, (value) => events.push([kind, value])])),
  );
  decoder.expect(flags);
  const of = (wanted) => events.filter(([kind]) => kind === wanted).map(([, value]) => value);
  return { decoder, events, of, ids: () => of('record').map(({ id }) => id) };
}

export function decodeAll(chunks, flags) {
  const decoding = decoderFor(flags);
  for (const chunk of chunks) {
    // The TCP transport reads into the same buffer again.
    const reused = Buffer.from(chunk);
    decoding.decoder.push(reused);
    reused.fill(0xee);
  }
  decoding.decoder.drain();
  return decoding;
}

export function splitAt(buffer, cuts) {
  const edges = [0, ...cuts.map((cut) => cut % (buffer.length + 1)).sort((a, b) => a - b), buffer.length];
  return edges.slice(1).map((end, i) => buffer.subarray(edges[i], end));
}

export const byteByByte = (buffer) => [...buffer].map((byte) => Buffer.of(byte));

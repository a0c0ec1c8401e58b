import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CaenError, decodeEpc, encodeEpc, Simulator } from '../../src';
import { checkDigit } from '../../src/identity/keys';
import { SCHEMES } from '../../src/identity/schemes';
import { decodeReply } from '../../src/protocol/codec';
import { commandOfCode } from '../../src/protocol/commands';
import { decodeNotification } from '../../src/protocol/notifications';
import { EpcTable } from '../../src/tracking/epc-table';
import { readList } from '../../src/tables/expected';
import { holds } from '../support/property.mjs';
import {
  avp,
  bytes,
  decodeAll,
  decoderFor,
  hex,
  OPENING,
  record,
  RESULT_OK,
  splitAt,
  VECTORS,
} from '../support/vectors.mjs';

const cuts = fc.array(fc.nat(), { maxLength: 20 });
const vector = fc.constantFrom(...VECTORS);
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 })), { minLength: 1, maxLength: 4 });
const noise = fc.uint8Array({ maxLength: 400, size: 'max' }).map(Buffer.from);
const mutated = (buffer, changes) =>
  changes.reduce((all, [at, drop, add]) => Buffer.from([...all].toSpliced(at % all.length, drop, ...add)), buffer);

function onlyKnownErrors(attempt) {
  try {
    attempt();
  } catch (error) {
    expect(error).toBeInstanceOf(CaenError);
  }
}

it('decodes any split of the vectors alike', () => {
  holds(vector, cuts, ({ reply, afterAbort = '', args }, at) => {
    const all = bytes(reply + afterAbort);
    expect(decodeAll(splitAt(all, at), args.flags).events).toEqual(decodeAll([all], args.flags).events);
  });
});

it('gives back any EPCs from any split of a stream', () => {
  const piece = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }).map((some) => hex(Buffer.from(some))),
    fc.constantFrom('00', 'AB', RESULT_OK, OPENING.slice(0, 16), '0000000F00FB'),
  );
  const ids = fc.array(fc.array(piece, { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join('')));
  holds(ids, fc.boolean(), fc.boolean(), cuts, (list, rssi, compact, at) => {
    const tail = rssi ? avp(0x7a, 'FD00') : '';
    const all = bytes(
      OPENING + list.map((id) => (compact ? avp(0x11, id) + tail : record(id, { tail }))).join('') + RESULT_OK,
    );
    const { ids, of } = decodeAll(splitAt(all, at), Number(rssi) | (compact ? 8 : 0));
    expect([ids(), of('result'), of('broken')]).toEqual([list, [0], []]);
  });
});

it('survives mutated and random replies, and is in step afterwards', () => {
  const input = fc.oneof(
    noise,
    fc.tuple(vector, edits).map(([{ reply }, changes]) => mutated(bytes(reply), changes)),
  );
  holds(input, fc.nat(0xffff), cuts, (all, flags, at) => {
    const { decoder, of } = decoderFor(flags);
    for (const chunk of splitAt(all, at)) decoder.push(chunk);
    decoder.drain();
    for (const frame of of('frame')) {
      onlyKnownErrors(() => decodeReply(commandOfCode(frame.command) ?? 'GetPower', frame));
      onlyKnownErrors(() => decodeNotification(frame));
    }
    expect(decoder.buffered).toBe(0);
    const before = of('frame').length;
    decoder.push(bytes(VECTORS[0].reply));
    expect(of('frame')).toHaveLength(before + 1);
  });
});

it('never holds more than one frame of bytes', () => {
  holds(
    fc.constantFrom('', OPENING, record('CAFE', { tail: '' }), '0001000100005358FFFF000000080001'),
    fc.constantFrom('00', 'FF', avp(0x999, '00'), '0001'),
    (start, filler) => {
      const { decoder } = decoderFor(1);
      decoder.push(bytes(start));
      const chunk = Buffer.alloc(14_000, bytes(filler));
      for (let i = 0; i < 6; i++) decoder.push(chunk);
      expect(decoder.buffered).toBeLessThanOrEqual(0xffff);
    },
  );
});

it('gets an answer with a cause, or none, from the simulator for a mutated request', () => {
  holds(
    fc.constantFrom(...VECTORS.filter(({ request }) => request && !request.includes('544350'))),
    edits,
    ({ request }, changes) => {
      const sim = new Simulator({ tags: 2 });
      const answers = [];
      sim.attach({ write: (chunk) => answers.push(chunk), close() {} }).receive(mutated(bytes(request), changes));
      sim.close();
      expect(
        decodeAll(answers)
          .of('frame')
          .map(({ result }) => result),
      ).not.toContain(102);
    },
  );
});

it('indexes EPCs as a Map would', () => {
  const epc = fc
    .tuple(fc.nat(150), fc.constantFrom(24, 24, 8), fc.constantFrom('0', 'F', 'x'))
    .map(([n, length, pad]) => String(n).padStart(length, pad));
  holds(fc.array(epc, { maxLength: 400, size: 'max' }), (epcs) => {
    const [table, rows] = [new EpcTable(), new Map()];
    for (const [row, each] of epcs.entries()) {
      if (rows.has(each)) table.delete(each, rows.get(each));
      if (rows.delete(each)) continue;
      const place = table.add(each, row);
      table.numbers.fill(row, place, place + 6);
      rows.set(each, row);
    }
    const found = epcs
      .map((each) => table.find(each))
      .map((place) => place >= 0 && [table.rowAt(place), table.numbers[place + 5]]);
    expect([table.size, found]).toEqual([
      rows.size,
      epcs.map((each) => rows.has(each) && [rows.get(each), rows.get(each)]),
    ]);
  });
});

const digits = (length) => fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: length, maxLength: length });
const below = (bits) => fc.bigInt(0n, 2n ** BigInt(bits) - 1n).map(String);
const chars = (set, maxLength, minLength = 1) =>
  fc
    .string({ unit: fc.constantFrom(...set), minLength, maxLength })
    .map((text) => text.replace(/["#%&/<>?]/g, encodeURIComponent));
const text = (max) => chars(`!"%&'()*+,-./09:;<=>?AZ_az`, max);
const keyed = (total, ...rest) =>
  fc
    .integer({ min: 6, max: 12 })
    .chain((length) =>
      fc.tuple(fc.nat(7), digits(length), typeof total === 'number' ? digits(total - length) : total(length), ...rest),
    );
const cage = chars('09AHZ', 6, 5);
const FIELDS = {
  'sgtin-96': keyed(13, below(38)),
  'sgtin-198': keyed(13, text(20)),
  'sscc-96': keyed(17),
  'sgln-96': keyed(12, below(41)),
  'sgln-195': keyed(12, text(20)),
  'grai-96': keyed(12, below(38)),
  'grai-170': keyed(12, text(16)),
  'giai-96': keyed(() => below(42)),
  'giai-202': keyed((length) => text(30 - length)),
  'gsrn-96': keyed(17),
  'gsrnp-96': keyed(17),
  'gdti-96': keyed(12, below(41)),
  'gdti-174': keyed(12, text(17)),
  'sgcn-96': keyed(12, chars('0123456789', 12)),
  'cpi-96': keyed(() => below(9), below(31)),
  'cpi-var': keyed((length) => chars('#-/09AZ', 30 - length), below(39)),
  'itip-110': keyed(13, digits(2), digits(2), below(38)),
  'itip-212': keyed(13, digits(2), digits(2), text(20)),
  'gid-96': fc.tuple(below(28), below(24), below(36)),
  'usdod-96': fc.tuple(fc.nat(15), cage, below(36)),
  'adi-var': fc.tuple(fc.nat(63), cage, chars('-/09AZ', 32, 0), chars('-/09AZ', 30)),
};

it.each(SCHEMES)('takes any $name from its URI to hex and back, and from its keys too', ({ name, key }) => {
  holds(FIELDS[name], (fields) => {
    const tagUri = `urn:epc:tag:${name}:${fields.join('.')}`;
    const epc = encodeEpc(tagUri);
    const identity = decodeEpc(epc);
    expect([identity.tagUri, epc.length % 4]).toEqual([tagUri, 0]);
    expect(encodeEpc(identity)).toBe(epc);
    if (key?.length)
      expect(Number(identity[key.name][key.length - 1])).toBe(checkDigit(identity[key.name].slice(0, key.length - 1)));
  });
});

it('gives random bits an identity only if it encodes to those bits', () => {
  holds(
    fc.constantFrom(...SCHEMES),
    fc.oneof(fc.uint8Array({ minLength: 11, maxLength: 11 }), fc.uint8Array({ maxLength: 30 })),
    ({ header }, rest) => {
      const epc = hex(Buffer.of(header, ...rest));
      const identity = decodeEpc(epc);
      if (identity) expect(encodeEpc(identity.tagUri).replace(/0+$/, '')).toBe(epc.replace(/0+$/, ''));
    },
  );
});

it('reads or refuses any pasted text', () => {
  const unit = fc.constantFrom(
    '80614141123458',
    'urn:epc:id:sgtin:',
    '0614141.812345.1',
    'gtin',
    'qty',
    '3',
    ...'\t\n;,"%. (x',
  );
  holds(fc.array(unit, { maxLength: 14 }), (parts) =>
    onlyKnownErrors(() => expect(readList(parts.join('')).length).toBeGreaterThan(0)),
  );
});

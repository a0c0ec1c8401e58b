// Properties of GS1 text, the TDS 2 schemes and tables. `npm run fuzz` runs them for longer.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { CaenError, decodeEpc, encodeEpc } from '../../src';
import { AI_FORMATS, fixedLength } from '../../src/identity/ais';
import { decodeIso } from '../../src/identity/iso';
import { digitalLink, elementString, parseGs1Text } from '../../src/identity/gs1-text';
import { checkDigit } from '../../src/identity/keys';
import { PLUS_SCHEMES } from '../../src/identity/schemes';
import { loadList, readList } from '../../src/tables/expected';
import { ItemTable } from '../../src/tables/items';
import { readTable } from '../../src/tables/table';
import { compare } from '../../src/tracking/compare';
import { EFFORT, holds, SEED } from '../support/property.mjs';

const of = (set, minLength, maxLength = minLength) =>
  fc.string({ unit: fc.constantFrom(...set), minLength, maxLength });
const digits = (min, max) => of('0123456789', min, max);
const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(''));
const keyOf = (length, start = '') =>
  digits(length - 1 - start.length).map((body) => start + body + checkDigit(start + body));
const text = (max) =>
  fc.oneof(...['09', '0AF', '0af', 'Az0-_', 'AZ9-.:', `a!"%&'*+,/;<=>?`].map((set) => of(set, 1, max)));
const two = (min, max) => fc.integer({ min, max }).map((value) => String(value).padStart(2, '0'));
const date = joined(two(0, 99), two(1, 12), two(0, 28));
const hex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();

/** Gives undefined for a refusal, and lets any other error fail the test. */
function unlessRefused(attempt) {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof CaenError)) throw error;
  }
}

const VALUES = {
  digits: (size) => (size > 2 ? keyOf(size) : digits(size)),
  packed: (size) => digits(size),
  number: (size) => digits(1, size),
  text: (size) => text(Math.min(size, 8)),
  digitsThenText: () => joined(digits(4, 6), of('0A/', 0, 4)),
  date: () => date,
  dateTime: () => joined(date, two(0, 23), two(0, 59)),
  dateRange: () => fc.oneof(date, joined(date, date)),
  timestamp: () => fc.oneof(date, joined(date, two(0, 23)), joined(date, two(0, 23), two(0, 59), two(0, 59))),
  country: () => of('AMZ', 2),
  flag: () => of('01', 1),
  minus: () => of('-', 0, 1),
  sequence: () => joined(of('19', 1), fc.constant('/'), of('19', 1)),
};

function valueOf(ai) {
  if (ai === '8003') return joined(keyOf(14, '0'), text(8));
  if (ai === '8006' || ai === '8026') return joined(keyOf(14), digits(4));
  return joined(...AI_FORMATS.get(ai).map((name) => VALUES[name.replace(/\d+$/, '')](Number(/\d*$/.exec(name)[0]))));
}

const element = (ai) => fc.tuple(fc.constant(ai), valueOf(ai));
/** One AI of each format, so that the rare formats come up as often as the many weights. */
const ONE_OF_EACH = [...new Map([...AI_FORMATS].map(([ai, formats]) => [formats.join(), ai])).values()];
const others = (own) =>
  fc
    .uniqueArray(fc.constantFrom(...ONE_OF_EACH.filter((ai) => !own.includes(ai))), { maxLength: 2 })
    .chain((ais) => fc.tuple(...ais.map(element)));
const hostname = fc.oneof(
  of('AZ9-.', 1, 9),
  joined(
    fc.constantFrom('', 'id.', 'www.'),
    of('az-', 1, 4),
    fc.constantFrom('.com', '.it', '.co.uk', '.org.cn', '.tech'),
  ),
);

it.each(PLUS_SCHEMES)(
  'takes any $name from its element string to hex and back',
  ({ name, key, hasDate, hasHostname }) => {
    const ais = [key.ai, key.serialAi, hasDate && '17'].filter(Boolean);
    const own = fc
      .tuple(...ais.map(element))
      .filter((all) => !all.some(([ai, value]) => ai === '254' && value === '0'));
    holds(own, others(ais), fc.nat(7), hostname, (first, more, filter, host) => {
      const label = elementString([...first, ...more]);
      const options = { scheme: name, filter, ...(hasHostname && { hostname: host }) };
      let epc;
      try {
        epc = encodeEpc(label, options);
      } catch (error) {
        return void expect(error.message).toMatch(/an EPC has at most 496/);
      }
      expect(decodeEpc(epc)).toMatchObject({ ...options, elementString: label });
      expect(encodeEpc(decodeEpc(epc))).toBe(epc);
    });
  },
);

it('decodes a damaged + or ++ EPC only to what survives another encoding', () => {
  const EPCS = [
    'F799521432851736405181C8B965F800',
    encodeEpc('https://id.example.com/8004/95211A', { scheme: 'giai++' }),
  ];
  holds(
    fc.constantFrom(...EPCS),
    fc.constantFrom(...PLUS_SCHEMES),
    fc.nat(),
    fc.uint8Array({ maxLength: 2 }),
    (epc, { header }, at, noise) => {
      const bytes = [...Buffer.from(epc, 'hex')];
      const damaged = at % 3 ? bytes.toSpliced(at % bytes.length, noise.length, ...noise) : [header, ...bytes.slice(1)];
      const identity = decodeEpc(hex(damaged));
      if (identity) expect(decodeEpc(encodeEpc(identity))).toEqual(identity);
    },
  );
});

it('decodes an SGTIN-96 by its shortcut as the table of schemes does', () => {
  // With a word of zeros behind it, an EPC takes the long way.
  holds(fc.uint8Array({ minLength: 11, maxLength: 11 }), (rest) => {
    expect(decodeEpc(`30${hex(rest)}`)).toEqual(decodeEpc(`30${hex(rest)}0000`));
  });
});

it('reads the same elements from brackets, a scan and a link', () => {
  holds(element('01'), element('21'), element('10'), element('17'), element('3103'), fc.nat(4), (...all) => {
    const [elements, turn] = [all.slice(0, 5), all[5]];
    const mixed = [...elements.slice(turn), ...elements.slice(0, turn)];
    const scan = `]d2${mixed.map(([ai, value]) => ai + value + (fixedLength(ai) ? '' : '\u001d')).join('')}`;
    for (const written of [elementString(mixed), scan, digitalLink(elements)])
      expect(Object.fromEntries(parseGs1Text(written).elements)).toEqual(Object.fromEntries(elements));
  });
});

const soup = (...units) => fc.array(fc.constantFrom(...units), { maxLength: 14 }).map((parts) => parts.join(''));
const LABEL_PARTS = [
  '(01)',
  '(21)',
  '(8003)',
  '(8004)',
  '01',
  '21',
  '80614141123458',
  ']d2',
  'https://a.b',
  '/01/',
  '/21/',
];

it('encodes any text to an EPC that has an identity, or refuses it', () => {
  const start = fc.constantFrom(
    '',
    '(01)80614141123458(21)',
    ']d2018061414112345821',
    'https://a.b/01/80614141123458/21/',
  );
  const scheme = fc.constantFrom(undefined, 'sgtin-198', 'sgtin+', 'sgtin++', 'giai+');
  holds(start, soup(...LABEL_PARTS, ...'\u001d%?&=() 7é'), scheme, (first, rest, scheme) => {
    const epc = unlessRefused(() => encodeEpc(first + rest, { scheme, companyPrefixLength: 7 }));
    if (epc) expect(decodeEpc(epc)).toBeDefined();
  });
});

it('gives any ISO EPC printable text or none', () => {
  holds(fc.uint8Array({ maxLength: 12 }), (bytes) => {
    expect(decodeIso(hex(bytes), '31A1').text ?? 'A').not.toMatch(/^$|[!~]|undefined/);
  });
});

it('reads the same rows from any separator, quoting and encoding', () => {
  const name = fc.string({ unit: fc.constantFrom(...'aZ é,;|\t"\n'), minLength: 1 }).map((each) => `N${each}x`);
  const rows = fc.uniqueArray(fc.tuple(keyOf(14), fc.nat(999), name), { minLength: 1, selector: ([gtin]) => gtin });
  const style = fc.tuple(
    fc.constantFrom(...',;|\t'),
    fc.constantFrom('\n', '\r\n'),
    fc.constantFrom('utf8', 'utf16le'),
  );
  holds(rows, style, (all, [separator, end, encoding]) => {
    const lines = all.map(([gtin, quantity, cell]) => [gtin, quantity, `"${cell.replaceAll('"', '""')}"`]);
    const file = [['GTIN', 'Qty', 'Name'], ...lines].map((cells) => cells.join(separator)).join(end);
    const list = readList(Buffer.from(file, encoding));
    expect(list.map(({ gtin, quantity, item }) => [gtin, quantity, item.Name])).toEqual(all);
  });
});

it('makes of any text, bytes or JSON a table that can be stored and used, or refuses it', () => {
  const cell = fc.oneof(
    fc.constantFrom('80614141123458', 'CAFE0001', 'urn:epc:id:gid:1.2.3', 3, '', null),
    fc.jsonValue({ maxDepth: 1 }),
  );
  const header = fc.constantFrom('epc', 'GTIN', 'tid', 'sscc', 'qty', 'serial', 'item', 'col1', 'Name', '__proto__');
  const pasted = soup(
    ...LABEL_PARTS,
    'EPC',
    'GTIN',
    'Qty',
    'TID',
    'CAFE0001',
    'urn:epc:id:sgtin:0614141.812345.1',
    ...'\n\n\t;,,"[{3 é',
  );
  const source = fc.oneof(
    pasted,
    fc.uint8Array(),
    fc.array(fc.oneof(cell, fc.array(cell), fc.dictionary(header, cell)), { maxLength: 3 }),
  );
  holds(source, fc.boolean(), (given, forNames) => {
    const table = unlessRefused(() => readTable('table', given, { forNames }));
    if (!table) return;
    expect(JSON.stringify(JSON.parse(JSON.stringify(table.entries)))).toBe(JSON.stringify(table.entries));
    const { missing } = compare(
      [],
      table.entries,
      unlessRefused(() => ItemTable.of('table', table)),
    );
    expect(missing.length).toBeLessThanOrEqual(table.entries.length);
  });
});

it('reads or refuses any damaged workbook', async () => {
  const workbook = readFileSync(join(root, 'test/fixtures/stock.xlsx'));
  const damage = fc.asyncProperty(fc.nat(workbook.length - 1), fc.nat(255), async (at, byte) => {
    const result = await loadList(Buffer.from(workbook).fill(byte, at, at + 1)).catch((error) => error);
    if (!(result instanceof CaenError)) expect(result).toHaveLength(2);
  });
  await fc.assert(damage, { seed: SEED, numRuns: 30 * EFFORT });
});

// The EPC schemes. Decoding and encoding both come from this table.
import { KEYS, type Key } from './keys';
import { cage, digits, integer, numericString, partition, reserved, sevenBit, sixBit, type Segment } from './segments';

export interface Scheme {
  /** As in a tag URI, such as `sgtin-96`. */
  name: string;
  /** As in a pure URI, such as `sgtin`. */
  family: string;
  header: number;
  /** After the header and the filter. */
  segments: Segment[];
  /** Those of its pure URI. */
  fieldNames: string[];
  filter?: Segment;
  key?: Key;
}

const padded = (width: number, length: number) => partition(width, length, (w, n) => digits('reference', w, n));
const unpadded = (width: number, length: number) => partition(width, length, (w, n) => integer('reference', w, n));
const serial = (width: number) => integer('serial', width);
const textSerial = (width: number) => sevenBit('serial', width);
const piece = [digits('piece', 7, 2), digits('total', 7, 2)];

/** Name, header, bits of the filter, segments. The first of a family is its default. */
const ROWS: [string, number, number, ...Segment[]][] = [
  ['sgtin-96', 0x30, 3, padded(44, 13), serial(38)],
  ['sgtin-198', 0x36, 3, padded(44, 13), textSerial(140)],
  ['sscc-96', 0x31, 3, padded(58, 17), reserved(24)],
  ['sgln-96', 0x32, 3, padded(41, 12), serial(41)],
  ['sgln-195', 0x39, 3, padded(41, 12), textSerial(140)],
  ['grai-96', 0x33, 3, padded(44, 12), serial(38)],
  ['grai-170', 0x37, 3, padded(44, 12), textSerial(112)],
  ['giai-96', 0x34, 3, unpadded(82, 25)],
  ['giai-202', 0x38, 3, partition(188, 30, (width, max) => sevenBit('reference', width, max))],
  ['gsrn-96', 0x2d, 3, padded(58, 17), reserved(24)],
  ['gsrnp-96', 0x2e, 3, padded(58, 17), reserved(24)],
  ['gdti-96', 0x2c, 3, padded(41, 12), serial(41)],
  ['gdti-174', 0x3e, 3, padded(41, 12), textSerial(119)],
  ['sgcn-96', 0x3f, 3, padded(41, 12), numericString('serial', 41, 12)],
  ['cpi-96', 0x3c, 3, unpadded(51, 15), serial(31)],
  [
    'cpi-var',
    0x3d,
    3,
    partition(0, 30, (_, max) => sixBit('reference', /^[\dA-Z#/-]+$/, max)),
    integer('serial', 40, 12),
  ],
  ['itip-110', 0x40, 3, padded(44, 13), ...piece, serial(38)],
  ['itip-212', 0x41, 3, padded(44, 13), ...piece, textSerial(140)],
  ['gid-96', 0x35, 0, integer('manager', 28), integer('objectClass', 24), serial(36)],
  ['usdod-96', 0x2f, 4, cage(8), serial(36)],
  ['adi-var', 0x3b, 6, cage(6), sixBit('part', /^[\dA-Z/-]*$/, 32), sixBit('serial', /^#?[\dA-Z/-]+$/, 30)],
];

export const SCHEMES: Scheme[] = ROWS.map(([name, header, filterBits, ...segments]) => {
  const family = name.split('-')[0]!;
  const filter = filterBits ? integer('filter', filterBits) : undefined;
  const fieldNames = segments.flatMap((segment) => segment.names);
  return { name, family, header, segments, fieldNames, filter, key: KEYS[family] };
});

/** The scheme of the same family that holds the most. */
export const roomiest = (scheme: Scheme) => SCHEMES.findLast(({ family }) => family === scheme.family)!;

/** The fields are those of the pure URI, unescaped. Throws INVALID_INPUT for one that the scheme cannot hold. */
export function toBits(scheme: Scheme, filter: string, fields: string[]): string {
  const left = [...fields];
  const body = scheme.segments.map((segment) => segment.encode(left.splice(0, segment.names.length)));
  return scheme.header.toString(2).padStart(8, '0') + (scheme.filter?.encode([filter]) ?? '') + body.join('');
}

export const wordsFor = (bits: string) => Math.ceil(bits.length / 16);

/** A scheme of TDS 2. It needs no company prefix length, and has no URI. */
export interface PlusScheme {
  /** Such as `sgtin+` or `dsgtin++`. */
  name: string;
  /** That of its key, so `sgtin` for a DSGTIN. */
  family: string;
  header: number;
  key: Key;
  hasDate: boolean;
  hasHostname: boolean;
}

/** The headers of the + scheme and the ++ scheme. */
const PLUS_HEADERS = {
  sgtin: [0xf7, 0xfd],
  dsgtin: [0xfb, 0xfc],
  sscc: [0xf9, 0xef],
  sgln: [0xf2, 0xe9],
  grai: [0xf1, 0xeb],
  giai: [0xfa, 0xee],
  gsrn: [0xf4, 0xe7],
  gsrnp: [0xf5, 0xe8],
  gdti: [0xf6, 0xea],
  sgcn: [0xf8, 0xec],
  cpi: [0xf0, 0xe6],
  itip: [0xf3, 0xed],
};

export const PLUS_SCHEMES: PlusScheme[] = Object.entries(PLUS_HEADERS).flatMap(([stem, headers]) => {
  const hasDate = stem === 'dsgtin';
  const family = hasDate ? 'sgtin' : stem;
  return headers.map((header, i) => {
    return { name: stem + '+'.repeat(i + 1), family, header, key: KEYS[family]!, hasDate, hasHostname: i === 1 };
  });
});

// The fields of requests that are more than one AVP under one name.
import { CaenError, invalid } from '../errors';
import { ascii, boolean, enumeration, hex, hexDigits, integer, ipv4, matching, port, tagId } from '../input';
import type { HexInput, Input } from '../input';
import { Attribute as A } from './attributes';
import { string, withDefault, type Cursor, type Field, type Parameter } from './field';
import { hexAvp, hexOf, numberAvp, stringAvp, stringOf } from './frames';
import { BANKS, sourceName } from './names';

const word = integer(0, 0xffff);
const bankNumber = enumeration(BANKS);
const n16 = (type: number, value: number) => numberAvp(type, 2, value);
const maybe = (name: string, input: Input<unknown>): Parameter => ({ name, input, optional: true });
const malformed = (what: string) => new CaenError('PROTOCOL_ERROR', `its ${what} is malformed`);

export const source = withDefault(string('source', A.SourceName, sourceName), 'Source_0');

const sized = (lengthType: number, type: number, value: string) => [
  n16(lengthType, value.length / 2),
  hexAvp(type, value),
];

function takeSized(from: Cursor, lengthType: number, type: number): string {
  const length = from.number(lengthType);
  const value = from.take(type);
  if (value.length !== length) throw malformed('length');
  return hexOf(value);
}

export const id: Field<{ id: string }, { id: HexInput }> = {
  parameters: [{ name: 'id', input: tagId }],
  write: (values) => sized(A.TagIDLen, A.TagID, values.id),
  read: (from) => ({ id: takeSized(from, A.TagIDLen, A.TagID) }),
};

/** The SDK's block permalock requests have a TagIDLen and no TagID. They decode, and are never encoded so. */
export const idOrLength: Field<{ id?: string }, { id: HexInput }> = {
  parameters: id.parameters,
  write: (values) => id.write({ id: values.id! }),
  read(from) {
    if (from.nextIs(A.TagID, 1)) return id.read(from);
    from.take(A.TagIDLen);
    return {};
  },
};

export interface Mask {
  maskBank?: number;
  maskAddress?: number;
  maskBits?: number;
  mask?: string;
}
export type MaskArgs = Omit<Mask, 'maskBank' | 'mask'> & { maskBank?: number | string; mask?: HexInput };

const maskParameters = [
  maybe('mask', hexDigits),
  maybe('maskBank', bankNumber),
  maybe('maskAddress', word),
  maybe('maskBits', integer(0, 512)),
];

function maskOf({ mask = '', maskBits = mask.length * 4, maskAddress = 0 }: Mask) {
  if (maskBits > mask.length * 4) throw invalid(`maskBits is ${maskBits}, but mask has only ${mask.length * 4} bits.`);
  return { maskBits, maskAddress, mask: mask.length % 2 ? `${mask}0` : mask };
}

export const idOrMask: Field<{ id?: string } & Mask, { id?: HexInput } & MaskArgs> = {
  parameters: [maybe('id', tagId), ...maskParameters],
  write(values) {
    if (values.mask === undefined) {
      if (values.id === undefined) throw invalid('id is missing. Give the EPC of the tag, or a mask.');
      return id.write({ id: values.id });
    }
    if (values.id !== undefined) throw invalid('id and mask are both given. Choose the tag by one of them.');
    if (values.maskBank === undefined) throw invalid('maskBank is missing. A mask needs the bank that it matches.');
    const { mask, maskBits, maskAddress } = maskOf(values);
    if (maskBits === 0) throw invalid('maskBits is 0, which matches every tag.');
    return [
      n16(A.MemoryBank, values.maskBank),
      n16(A.TagAddress, maskAddress),
      n16(A.TagIDLen, maskBits),
      hexAvp(A.TagID, mask),
    ];
  },
  read: (from) =>
    from.nextIs(A.MemoryBank)
      ? {
          maskBank: from.number(A.MemoryBank),
          maskAddress: from.number(A.TagAddress),
          maskBits: from.number(A.TagIDLen),
          mask: hexOf(from.take(A.TagID)),
        }
      : id.read(from),
};

export const inventoryOptions: Field<Mask & { flags?: number }, MaskArgs & { flags?: number }> = {
  parameters: [maybe('flags', word), ...maskParameters],
  write(values) {
    const { mask, maskBits, maskAddress } = maskOf(values);
    if (maskBits === 0 && !values.flags) return [];
    // With no mask the manual sends one zero byte. SDK 5 sends none, which `maskBits: 0` alone asks for.
    const filler = values.maskBits === undefined ? '00' : '';
    return [
      ...(values.maskBank === undefined ? [] : [n16(A.MemoryBank, values.maskBank)]),
      n16(A.Length, maskBits),
      hexAvp(A.TagID, mask || filler),
      n16(A.TagAddress, maskAddress),
      n16(A.Bitmask, values.flags ?? 0),
    ];
  },
  read: (from) => ({
    ...(from.nextIs(A.MemoryBank) && { maskBank: from.number(A.MemoryBank) }),
    ...(from.nextIs(A.Length) && {
      maskBits: from.number(A.Length),
      mask: hexOf(from.take(A.TagID)),
      maskAddress: from.number(A.TagAddress),
    }),
    ...(from.nextIs(A.Bitmask) && { flags: from.number(A.Bitmask) }),
  }),
};

/** Length and TagValue. The length follows from the data, and must agree where it is given. */
export const data = (step: 1 | 2): Field<{ length: number; data: string }, { length?: number; data: HexInput }> => ({
  parameters: [{ name: 'data', input: hex(1, 128) }, maybe('length', word)],
  write({ data, length = data.length / 2 }) {
    if (length !== data.length / 2) throw invalid(`length is ${length}, but data has ${data.length / 2} bytes.`);
    if (length % step) throw invalid('data must be whole words: an even number of bytes.');
    return sized(A.Length, A.TagValue, data);
  },
  read(from) {
    const data = takeSized(from, A.Length, A.TagValue);
    return { length: data.length / 2, data };
  },
});

export const customData: Field<{ data?: string }, { data?: HexInput }> = {
  parameters: [maybe('data', hex(1, 128))],
  write: (values) => (values.data ? sized(A.Length, A.TagValue, values.data) : []),
  read: (from) => (from.nextIs(A.TagValue, 1) ? { data: takeSized(from, A.Length, A.TagValue) } : {}),
};

export const challenge: Field<{ challenge: string }, { challenge: HexInput }> = {
  parameters: [{ name: 'challenge', input: hex(1, 128) }],
  write: (values) => sized(A.Length, A.TagValue, values.challenge),
  read: (from) => ({ challenge: takeSized(from, A.Length, A.TagValue) }),
};

export const screenText: Field<{ text: string }> = {
  parameters: [
    {
      name: 'text',
      // Spaces at either end place the text on the screen, and control characters drive its terminal.
      input: {
        kind: 'text',
        needs: '1 to 128 ASCII characters',
        parse: (value) => (typeof value === 'string' && /^\p{ASCII}{1,128}$/u.test(value) ? value : undefined),
      },
    },
  ],
  write: ({ text }) => sized(A.Length, A.TagValue, Buffer.from(text, 'latin1').toString('hex')),
  read: (from) => ({ text: Buffer.from(takeSized(from, A.Length, A.TagValue), 'hex').toString('latin1') }),
};

type Unpacked<Layout> = { [Name in keyof Layout]: Layout[Name] extends readonly [number, 1] ? boolean : number };

/** Several values in one Bitmask, each at [lowest bit, width]. */
export function packed<const Layout extends Record<string, readonly [number, number]>>(
  layout: Layout,
): Field<Unpacked<Layout>, Partial<Unpacked<Layout>>> {
  const parts = Object.entries(layout);
  return {
    parameters: parts.map(([name, [, width]]) =>
      width === 1 ? { name, input: boolean, default: false } : { name, input: integer(0, 2 ** width - 1), default: 0 },
    ),
    write: (values) => [
      n16(
        A.Bitmask,
        parts.reduce((bits, [name, [shift]]) => bits | (Number(values[name]) << shift), 0),
      ),
    ],
    read(from) {
      const bits = from.number(A.Bitmask);
      const entries = parts.map(([name, [shift, width]]) => {
        const value = (bits >> shift) & (2 ** width - 1);
        return [name, width === 1 ? value === 1 : value];
      });
      return Object.fromEntries(entries) as Unpacked<Layout>;
    },
  };
}

/** Several values in one string. `parse` gives undefined for a string of another form. */
const composed = <Values extends object>(
  type: number,
  parameters: Parameter[],
  format: (values: Values) => string,
  parse: (text: string) => Values | undefined,
): Field<Values> => ({
  parameters,
  write: (values) => [stringAvp(type, format(values))],
  read(from) {
    const values = parse(stringOf(from.take(type)));
    if (!values) throw malformed('text');
    return values;
  },
});

export const triggerType = composed<{ timer: number; ioValue?: number }>(
  A.TriggerType,
  [{ name: 'timer', input: integer(1, 0x7fffffff) }, maybe('ioValue', integer(0, 255))],
  ({ timer, ioValue }) => (ioValue === undefined ? `Timer:${timer}` : `IOValue:${ioValue}:${timer}`),
  (text) => {
    const [, line, timer] = /^(?:Timer|IOValue:(\d+)):(\d+)$/.exec(text) ?? [];
    return timer ? { timer: Number(timer), ...(line && { ioValue: Number(line) }) } : undefined;
  },
);

export const channelAddress = composed<{ host?: string; port?: number; address?: string }>(
  A.ChannelAddress,
  [maybe('host', ipv4), maybe('port', port), maybe('address', matching(/^T[01]:\d{1,9}$/, 'T0:<n> or T1:<n>'))],
  ({ host, port, address }) => {
    if (address !== undefined) return address;
    if (!host || !port) throw invalid('host or port is missing. Give both, or the address of a buffer.');
    return `TCP://${host}:${port}`;
  },
  (text) => {
    const [, host, port] = /^TCP:\/\/(.+):(\d+)$/.exec(text) ?? [];
    return host ? { host, port: Number(port) } : /^T[01]:\d+$/.test(text) ? { address: text } : undefined;
  },
);

export const upgradeArgument = composed<{ server: string; file: string }>(
  A.UpgradeArgument,
  [
    { name: 'server', input: ipv4 },
    { name: 'file', input: ascii(238) },
  ],
  ({ server, file }) => `${server}:${file}`,
  (text) => {
    const [, server, file] = /^([^:]+):(.+)$/.exec(text) ?? [];
    return server && file ? { server, file } : undefined;
  },
);

/** A moment as the reader's clock takes it. A Date, a timestamp or an ISO time with a zone becomes UTC. */
export const dateTime: Input<string> = {
  kind: 'text',
  needs: 'YYYY-MM-DD HH:MM:SS, or a timestamp in ms',
  parse(value) {
    const plain = typeof value === 'string' && /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(value.trim());
    const zoned = typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/.test(value);
    if (!plain && !zoned && typeof value !== 'number' && !(value instanceof Date)) return;
    const date = new Date(plain ? `${value.trim().replace(' ', 'T')}Z` : value);
    if (!(date.getUTCFullYear() >= 1971 && date.getUTCFullYear() <= 2105)) return;
    const text = date.toISOString().slice(0, 19).replace('T', ' ');
    return !plain || text === value.trim() ? text : undefined;
  },
};

export const bufferRange: Field<{ from?: number; count?: number }> = {
  parameters: [maybe('from', integer(0, 0xffffffff)), maybe('count', integer(0, 0xffffffff))],
  write({ from, count }) {
    if (from === undefined && count === undefined) return [];
    if (count === undefined) throw invalid('count is missing. Give it together with from.');
    return [numberAvp(A.LongAddress, 4, from ?? 0), numberAvp(A.LongLength, 4, count)];
  },
  read: (cursor) =>
    cursor.nextIs(A.LongAddress) ? { from: cursor.number(A.LongAddress), count: cursor.number(A.LongLength) } : {},
};

export const even = (max: number): Input<number> => ({
  ...integer(0, max),
  needs: `an even number from 0 to ${max}`,
  parse(value) {
    const number = integer(0, max).parse(value);
    return number === undefined || number % 2 ? undefined : number;
  },
});

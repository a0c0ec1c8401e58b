// A field is a piece of a request or a reply: named values on one side, AVPs on the other.
import { CaenError } from '../errors';
import { boolean, hex, integer, password, type Input } from '../input';
import { attributeName } from './attributes';
import { hexAvp, hexOf, numberAvp, stringAvp, stringOf, type Avp } from './frames';

export interface Parameter {
  name: string;
  input: Input<unknown>;
  optional?: boolean;
  default?: unknown;
}

/** `Values` is what it decodes to, and `Args` what a caller may give. */
export interface Field<Values extends object = object, Args extends object = Values> {
  parameters: readonly Parameter[];
  write(values: Values): Avp[];
  read(from: Cursor): Values;
  /** Only carries the type. */
  args?: Args;
}

/** Hands out the AVPs of a frame in order. Types that nobody knows are never seen. */
export class Cursor {
  private at = 0;
  private readonly avps: Avp[];

  /** A `strict` cursor steps over nothing else either, as a reader would not. */
  constructor(
    avps: Avp[],
    private readonly strict = false,
  ) {
    this.avps = avps.filter((avp) => attributeName(avp.type));
  }

  nextIs(type: number, ahead = 0): boolean {
    return this.avps[this.at + ahead]?.type === type;
  }

  take(type: number): Buffer {
    while (!this.strict && this.at < this.avps.length && !this.nextIs(type)) this.at++;
    if (!this.nextIs(type)) throw new CaenError('PROTOCOL_ERROR', `it has no ${attributeName(type)}`);
    return this.avps[this.at++]!.value;
  }

  number(type: number): number {
    const value = this.take(type);
    if (value.length < 1 || value.length > 4) {
      throw new CaenError('PROTOCOL_ERROR', `its ${attributeName(type)} has ${value.length} bytes`);
    }
    return value.readUIntBE(0, value.length);
  }

  rest(): Avp[] {
    return this.avps.splice(this.at);
  }
}

interface Codec<T> {
  write(type: number, value: T): Avp;
  read(from: Cursor, type: number): T;
}

/** A field of one AVP and one name. */
export type Single<Name extends string, T, Arg = T> = Field<Record<Name, T>, Record<Name, Arg>> & { type: number };

function single<Name extends string, T, Arg>(name: Name, type: number, input: Input<T>, codec: Codec<T>) {
  const field: Single<Name, T, Arg> = {
    type,
    parameters: [{ name, input }],
    write: (values) => [codec.write(type, values[name])],
    read: (from) => ({ [name]: codec.read(from, type) }) as Record<Name, T>,
  };
  return field;
}

const unsigned =
  (size: number) =>
  <Name extends string>(name: Name, type: number, input = integer(0, 256 ** size - 1)) =>
    single<Name, number, number | string>(name, type, input, {
      write: (type, value) => numberAvp(type, size, value),
      read: (from, type) => from.number(type),
    });

export const u8 = unsigned(1);
export const u16 = unsigned(2);
export const u32 = unsigned(4);

export const flag = <Name extends string>(name: Name, type: number) =>
  single<Name, boolean, boolean>(name, type, boolean, {
    write: (type, value) => numberAvp(type, 2, Number(value)),
    read: (from, type) => from.number(type) !== 0,
  });

export const string = <Name extends string>(name: Name, type: number, input: Input<string>) =>
  single<Name, string, string>(name, type, input, {
    write: stringAvp,
    read: (from, type) => stringOf(from.take(type)),
  });

export const bytes = <Name extends string>(name: Name, type: number, input = hex(1, 128)) =>
  single<Name, string, string | Uint8Array>(name, type, input, {
    write: hexAvp,
    read: (from, type) => hexOf(from.take(type)),
  });

export const secretBytes = <Name extends string>(name: Name, type: number) => bytes(name, type, password);

export const float = <Name extends string>(name: Name, type: number, input: Input<number>) =>
  single<Name, number, number>(name, type, input, {
    write(type, number) {
      const value = Buffer.alloc(4);
      value.writeFloatBE(number);
      return { type, value };
    },
    read(from, type) {
      const value = from.take(type);
      if (value.length !== 4) throw new CaenError('PROTOCOL_ERROR', `its ${attributeName(type)} is not 4 bytes`);
      return Number(value.readFloatBE().toPrecision(7));
    },
  });

/** Left out of the frame when it has no value. */
export const optional = <Name extends string, T, Arg>(
  field: Single<Name, T, Arg>,
): Field<Partial<Record<Name, T>>, Partial<Record<Name, Arg>>> => ({
  parameters: field.parameters.map((parameter) => ({ ...parameter, optional: true })),
  write: (values) =>
    values[field.parameters[0]!.name as Name] === undefined ? [] : field.write(values as Record<Name, T>),
  read: (from) => (from.nextIs(field.type) ? field.read(from) : {}),
});

/** Always in the frame, but a caller need not give it. */
export const withDefault = <Name extends string, T, Arg>(
  field: Single<Name, T, Arg>,
  value: T,
): Field<Record<Name, T>, Partial<Record<Name, Arg>>> => ({
  parameters: field.parameters.map((parameter) => ({ ...parameter, default: value })),
  write: (values) => field.write(values),
  read: (from) => field.read(from),
});

export const writeAll = (fields: readonly Field[], values: object) => fields.flatMap((field) => field.write(values));

export function readAll(fields: readonly Field[], from: Cursor): Record<string, unknown> {
  const values = {};
  for (const field of fields) Object.assign(values, field.read(from));
  return values;
}

// A message as JSON and back, with the values that JSON alone would change. Those are marked as { $: kind, value }.
import { types } from 'node:util';
import { invalid } from '../../errors';
import { isRecord } from '../../input';

const MAX_DEPTH = 100;

const UNPACK: Record<string, (value: never) => unknown> = {
  Buffer: (value: string) => Buffer.from(value, 'base64'),
  Date: (value: number | null) => new Date(value ?? NaN),
  BigInt: (value: string) => BigInt(value),
  Number: (value: string) => Number(value),
  Map: (value: unknown) => new Map(unpack(value) as [unknown, unknown][]),
  Set: (value: unknown) => new Set(unpack(value) as unknown[]),
  Object: (value: unknown) => Object.fromEntries(unpack(value) as [string, unknown][]),
};

/** An object of a function node has that node's own Object.prototype, so the chain is measured and not compared. */
const isPlain = (value: object) => Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;

/** Throws INVALID_INPUT with the path of a value that cannot be stored. */
export function pack(value: unknown, path: string, parents: object[] = []): unknown {
  const refusal = (what: string) =>
    invalid(`${path} cannot be stored, because it ${what}. Delete it with a change node in front of the outbox.`);
  if (typeof value === 'bigint') return { $: 'BigInt', value: String(value) };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'Number', value: String(value) };
  if (typeof value === 'function' || typeof value === 'symbol') throw refusal(`is a ${typeof value}`);
  if (typeof value !== 'object' || value === null) return value;
  if (types.isUint8Array(value)) return { $: 'Buffer', value: Buffer.from(value).toString('base64') };
  if (types.isDate(value)) return { $: 'Date', value: value.getTime() };
  if (parents.includes(value)) throw refusal('contains itself');
  if (parents.length > MAX_DEPTH) throw refusal('is nested too deeply');

  const inside = [...parents, value];
  if (Array.isArray(value)) return value.map((item, i) => pack(item, `${path}[${i}]`, inside));
  if (types.isMap(value)) return { $: 'Map', value: pack([...value], path, inside) };
  if (types.isSet(value)) return { $: 'Set', value: pack([...value], path, inside) };
  if (!isPlain(value)) {
    const { toJSON } = value as { toJSON?: unknown };
    if (typeof toJSON === 'function') return pack(toJSON.call(value), path, inside);
    throw refusal(`is an object of the class ${value.constructor?.name}`);
  }
  const entries = Object.entries(value).map(([name, item]) => [name, pack(item, `${path}.${name}`, inside)] as const);
  return '$' in value ? { $: 'Object', value: entries } : Object.fromEntries(entries);
}

export function unpack(packed: unknown): unknown {
  if (Array.isArray(packed)) return packed.map(unpack);
  if (!isRecord(packed)) return packed;
  if (typeof packed.$ === 'string') return UNPACK[packed.$]!(packed.value as never);
  return Object.fromEntries(Object.entries(packed).map(([name, item]) => [name, unpack(item)]));
}

import { messageOf } from '../../src/errors';
import { isBlank, type Input } from '../../src/input';
import type { Known, Setting, Table } from '../common/settings';
import { t } from './dom';

export const isEnv = (value: unknown) => typeof value === 'string' && /^\$(\{[^}]+\}|\(\w+\))$/.test(value);

function parsed(input: Input<unknown>, value: unknown): unknown {
  try {
    return isBlank(value) ? undefined : input.parse(value);
  } catch {
    return undefined;
  }
}

/** The settings in their proper form, as far as the editor can know them, and which of them apply. */
export function resolve(table: Table, raw: Known): { known: Known; applies: Set<string> } {
  const known: Known = {};
  const applies = new Set<string>();
  for (const [name, setting] of Object.entries(table)) {
    if (setting.when?.(known) ?? true) applies.add(name);
    known[name] = (applies.has(name) ? parsed(setting.input, raw[name]) : undefined) ?? setting.default;
  }
  return { known, applies };
}

/** What is wrong with a value that is not blank, in the editor's language. */
export function faultOf(input: Input<unknown>, value: unknown): string | undefined {
  try {
    return isEnv(value) || input.parse(value) !== undefined ? undefined : t(`invalid.${input.kind}`, input);
  } catch (error) {
    return messageOf(error);
  }
}

/** A node's own checks, for what one setting's input cannot tell. Each gives the fault, if there is one. */
export type Faults = Record<string, (raw: Known, known: Known) => string | false | undefined>;

const PROPERTY = /^[^\s.[\]{}]+(\.[^\s.[\]{}]+|\[[^\]]+\]+)*$/;

function ownFault(setting: Setting, value: unknown, type: unknown): string | undefined {
  if (setting.widget === 'custom') return;
  if (isBlank(value)) return setting.required && setting.fixed ? t('invalid.required') : undefined;
  if (type !== 'msg') return faultOf(setting.input, value);
  return PROPERTY.test(String(value)) ? undefined : t('invalid.property');
}

export function faultOfSetting(
  table: Table,
  name: string,
  raw: Known,
  faults: Faults = {},
  { known, applies } = resolve(table, raw),
): string | undefined {
  if (!applies.has(name) || isEnv(raw[name])) return;
  return ownFault(table[name]!, raw[name], raw[`${name}Type`]) ?? (faults[name]?.(raw, known) || undefined);
}

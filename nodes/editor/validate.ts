import { messageOf } from '../../src/errors';
import { isBlank, type Input } from '../../src/input';
import type { Known, Table } from '../common/settings';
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

export function faultOfSetting(table: Table, name: string, raw: Known): string | undefined {
  const setting = table[name]!;
  const value = raw[name];
  if (!resolve(table, raw).applies.has(name) || isEnv(value) || setting.widget === 'custom') return;
  if (isBlank(value)) return setting.required && setting.fixed ? t('invalid.required') : undefined;
  if (raw[`${name}Type`] !== 'msg') return faultOf(setting.input, value);
  return /^(msg\.)?[^\s.[\]]+(\.[^\s.[\]]+|\[[^\]]+\]+)*$/.test(String(value)) ? undefined : t('invalid.property');
}

// The settings for a message that has failed, which may have been because one of them is wrong.
import { readSettings, type Known, type Table, type Values } from './settings';

export interface Legible<T extends Table> {
  values: Partial<Values<T>>;
  /** The settings that were given, but could not be read. */
  illegible: (keyof T)[];
}

/** Like `readSettings`, but it goes on after a bad one. */
export function legibleSettings<T extends Table>(
  table: T,
  config: Known,
  fromMessage: (path: string) => unknown,
): Legible<T> {
  const values: Known = {};
  const illegible: string[] = [];
  for (const [name, setting] of Object.entries(table)) {
    try {
      const alone = { [name]: { ...setting, when: () => setting.when?.(values) ?? true } };
      Object.assign(values, readSettings(alone, config, fromMessage));
    } catch {
      illegible.push(name);
    }
  }
  return { values: values as Partial<Values<T>>, illegible };
}

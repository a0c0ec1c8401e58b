// A node's settings are one table. The runtime checks them with it, and the dialog is drawn and validated from it.
import { invalid } from '../../src/errors';
import { check, isBlank, type Input } from '../../src/input';

export type Known = Record<string, unknown>;

export interface Setting<T = unknown> {
  input: Input<T>;
  /** Stands in for a property that is missing, or that is blank in the message too. */
  default?: T;
  /** What a new node has in the editor, where that is not the default. */
  initial?: unknown;
  required?: true;
  /** No message can supply it. */
  fixed?: true;
  /** Beside it is `<name>Type`: with `msg`, the setting names the message property that holds the value. */
  typed?: true;
  /** It holds the ID of a config node of this type, or nothing. */
  refers?: string;
  /** It is shown, checked and used only when this holds of the settings above it. */
  when?(known: Known): boolean;

  /** A Font Awesome name. */
  icon?: string;
  unit?: string;
  /** It is folded away under "More". */
  more?: true;
  /** `custom` is left to the node's editor code, and `none` has no row. */
  widget?: 'textarea' | 'custom' | 'none';
  /** Its list offers a blank entry. */
  blank?: true;
}

export type Table = Record<string, Setting>;

/** What a dialog has beside its table. */
export interface Extras {
  /** The credentials of the node, each with the setting that its row follows. */
  passwords?: Record<string, string>;
  /** Names of empty rows that the node's editor code fills, each with the setting that it follows. */
  slots?: Record<string, string>;
  /** Whether it has no reader. */
  standalone?: boolean;
  /** Whether it is a config node. */
  isConfig?: boolean;
}

export type Values<T extends Table> = {
  [Name in keyof T]: T[Name] extends { input: Input<infer Value> }
    ? T[Name] extends { default: unknown } | { required: true }
      ? Value
      : Value | undefined
    : never;
};

export const is =
  (name: string, ...values: unknown[]) =>
  (known: Known) =>
    values.includes(known[name]);

/** The same options on every setting of a table. */
export const all = <T extends Table>(options: Partial<Setting>, table: T) =>
  Object.fromEntries(Object.entries(table).map(([name, setting]) => [name, { ...options, ...setting }])) as T;

const isEmpty = (value: unknown) =>
  isBlank(value) ||
  (Object.getPrototypeOf(value) === Object.prototype && Object.values(value as object).every(isBlank));

/** With no `fromMessage` it checks what the editor gave, and leaves open what a message may still supply. */
export function readSettings<T extends Table>(
  table: T,
  config: Known,
  fromMessage?: (path: string) => unknown,
): Values<T> {
  const known: Known = {};
  for (const [name, setting] of Object.entries(table)) {
    let value = config[name] ?? setting.default;
    if (setting.when && !setting.when(known)) {
      known[name] = setting.default;
      continue;
    }
    if (setting.typed && config[`${name}Type`] === 'msg' && !isBlank(value)) {
      if (!fromMessage) continue;
      const path = String(value);
      value = fromMessage(path);
      if (isBlank(value)) throw invalid(`${name} is missing: the message has no msg.${path}.`);
    } else if (isEmpty(value)) value = setting.fixed ? undefined : fromMessage?.(name);
    const needed = setting.required && (setting.fixed || fromMessage);
    known[name] = isBlank(value) && !needed ? setting.default : check(name, setting.input, value);
  }
  return known as Values<T>;
}

// Mustache templates for topics and tag data. They are not HTML, so nothing is escaped.
import Mustache from 'mustache';
import { invalid, messageOf } from '../../src/errors';
import type { Input } from '../../src/input';

export const template: Input<string> = {
  kind: 'text',
  needs: 'text in which every {{ has its }}',
  parse(value) {
    try {
      // A whole `${NAME}` arrives as the value of that variable, which may be a number.
      const text = typeof value === 'number' ? String(value) : value;
      return typeof text === 'string' && new Mustache.Writer().parse(text) ? text : undefined;
    } catch {
      return undefined;
    }
  },
};

/** With `strict`, a name that gives no text or number is an error. Otherwise it gives nothing. */
export function compile(text: string, strict = false): (view: object) => string {
  if (!text.includes('{{')) return () => text;
  const writer = new Mustache.Writer();
  const valueOf = (token: string[], context: Mustache.Context) => {
    const value: unknown = context.lookup(token[1]!);
    if (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return String(value);
    if (!strict) return '';
    const fault =
      value === undefined || value === null ? 'the message has no such property' : 'it is not text or a number';
    throw invalid(`The template names {{${token[1]}}}, but ${fault}.`);
  };
  Object.assign(writer, { escapedValue: valueOf, unescapedValue: valueOf });
  let tokens: string[][];
  try {
    tokens = writer.parse(text) as string[][];
  } catch (error) {
    throw invalid(`The template is not valid: ${messageOf(error)}.`);
  }
  return (view) => writer.renderTokens(tokens, new Mustache.Context(view), undefined, text);
}

/** `${NAME}` anywhere, or Node-RED's older `$(NAME)` as the whole text. A dollar sign before `{{price}}` is neither. */
export const ENV_VARIABLE = /\$\{([^{}]*)\}|^\$\((\w+)\)$/g;

/**
 * A strict template in which `${NAME}` is an environment variable. Node-RED itself fills one in only where it is the
 * whole setting and is defined. The values stay text: a `{{` in one names no property.
 */
export function compileWithEnv(text: string, valueOf: (name: string) => unknown): (view: object) => string {
  const values: Record<string, string> = {};
  const render = compile(
    text.replace(ENV_VARIABLE, (typed, name: string | undefined, oldName: string) => {
      const value = valueOf(name ?? oldName);
      if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') {
        throw invalid(`The template names ${typed}, but no environment variable of that name holds text or a number.`);
      }
      const key = `$env${Object.keys(values).length}`;
      values[key] = String(value);
      return `{{${key}}}`;
    }),
    true,
  );
  return (view) => render({ ...view, ...values });
}

/** The message properties that a template takes its text from. */
export const namesIn = (text: string): string[] => text.match(/(?<={{[{&]?\s*)[\w.]+/g) ?? [];

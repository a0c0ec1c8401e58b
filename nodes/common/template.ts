// Mustache templates for topics and tag data. They are not HTML, so nothing is escaped.
import Mustache from 'mustache';
import { invalid, messageOf } from '../../src/errors';
import type { Input } from '../../src/input';

export const template: Input<string> = {
  kind: 'text',
  needs: 'text in which every {{ has its }}',
  parse(value) {
    try {
      return typeof value === 'string' && new Mustache.Writer().parse(value) ? value : undefined;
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

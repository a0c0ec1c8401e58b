// The pure URIs and tag URIs of the schemes that have them.
import { invalid } from '../errors';
import { check, choice } from '../input';
import { percent } from './gs1-text';
import { SCHEMES, type Scheme } from './schemes';

export interface UriParts {
  scheme: Scheme;
  filter?: string;
  fields: string[];
}

const uriScheme = choice(SCHEMES.map(({ name }) => name));

export const uriBody = (fields: string[]) => fields.map((field) => field.replace(/["#%&/<>?]/g, percent)).join('.');

/** The scheme of this name, or else the first of the family. */
export function schemeOf(family: string, name?: string): Scheme {
  const scheme = SCHEMES.find((each) => each.family === family && (!name || each.name === name));
  if (!scheme)
    throw invalid(
      name ? `scheme is ${name}, but the identifier is of the kind ${family}.` : `${family} is no EPC scheme.`,
    );
  return scheme;
}

export function parseUri(uri: string, wanted?: string): UriParts {
  const [, kind = '', name = '', body = ''] = /^urn:epc:(tag|id):([\w-]+):(.+)$/i.exec(uri.trim()) ?? [];
  if (!body)
    throw invalid(
      `${JSON.stringify(uri.slice(0, 60))} is not a URI such as urn:epc:tag:sgtin-96:3.0614141.812345.6789.`,
    );
  const isTag = kind.toLowerCase() === 'tag';
  const scheme = schemeOf(name.toLowerCase().split('-')[0]!, isTag ? check('scheme', uriScheme, name) : wanted);
  const parts = body.split('.');
  const filter = isTag && scheme.filter ? parts.shift() : undefined;
  const count = scheme.fieldNames.length;
  if (parts.length < count) throw invalid(`The URI lacks a field: ${name} has ${scheme.fieldNames.join(', ')}.`);
  if (/%(?![\da-f]{2})/i.test(body)) throw invalid('The URI has a bare %. Write it as %25.');
  // Only the last field can hold a dot.
  const fields = [...parts.slice(0, count - 1), parts.slice(count - 1).join('.')];
  const unescaped = fields.map((field) =>
    field.replace(/%(..)/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
  );
  return { scheme, filter, fields: unescaped };
}

// What a message asks to have on a tag: a whole identity, or a GTIN that still needs its serial.
import { invalid } from '../errors';
import { decodeEpc } from '../identity/decode';
import { encodeEpc, gtin14, type EncodeOptions, type Keys } from '../identity/encode';
import { mainKey, parseGs1Text } from '../identity/gs1-text';
import { KEYS } from '../identity/keys';
import { filled, isBlank, isRecord } from '../input';
import { keyKindOf, SERIAL, wordsOf } from '../tables/headers';

export type Order = { epc: string } | { gtin: string; epcWith(serial: string): string };

type Fields = Record<string, unknown>;

const OTHER_KEYS = Object.values(KEYS).flatMap(({ name }) => (name === 'gtin' ? [] : name));
const TEXT_FIELDS = ['identity', 'tagUri', 'uri', 'elementString', 'digitalLink'];
const PLAIN_FIELDS: string[] = [...OTHER_KEYS, 'gtin', 'serial', 'lot', 'expiry'];

function fieldOfColumn(header: string): string | undefined {
  const words = wordsOf(header);
  const kind = keyKindOf(words);
  if (PLAIN_FIELDS.includes(words)) return words;
  return kind === 'gtin' || kind === 'sscc' ? kind : SERIAL.test(words) ? 'serial' : undefined;
}

/** A row may head its columns "EAN" or "Serial no.". A column with the very name of a field goes first. */
function fieldsOfRow(row: Fields): Fields {
  const fields = filled(row);
  const columns = Object.keys(row).map((header) => ({ header, field: fieldOfColumn(header) }));
  for (const { header, field } of columns) {
    if (!field || field in row || isBlank(row[header])) continue;
    if (field in fields && fields[field] !== row[header]) {
      const headers = columns.filter((each) => each.field === field).map((each) => JSON.stringify(each.header));
      throw invalid(
        `The columns ${headers.join(' and ')} could both hold the ${field}. Name the right one "${field}".`,
      );
    }
    fields[field] = row[header];
  }
  return fields;
}

/** Gives undefined for text that names nothing, such as the word that a button sends. */
function fieldsOfText(given: string, scheme?: string): Fields | undefined {
  const text = given.trim();
  // The check digit is looked at later, so that a misread barcode is refused and does not pass for a mere trigger.
  if (/^(\d{8}|\d{12,14})$/.test(text)) return { gtin: text };
  if (/^\d{18}$/.test(text)) return { sscc: text };
  if (/^(urn:|0[01]\d{14})/i.test(text)) return { whole: text };
  const label = parseGs1Text(text);
  if (!label) return;
  const { key, value, serial } = mainKey(label.elements, scheme?.replace(/^d|[-+].*/g, ''));
  if (key.name !== 'gtin') return { whole: text };
  const ais = Object.fromEntries(label.elements.filter(([ai]) => ai !== key.ai && ai !== key.serialAi));
  if (serial !== undefined) return { whole: text, gtin: value };
  return filled({ gtin: value, ais, hostname: label.hostname });
}

function fieldsOf(value: unknown, scheme?: string): Fields | undefined {
  if (typeof value === 'string') return fieldsOfText(value, scheme);
  // A scanner behind a tcp or serial node sends its text as bytes.
  if (Buffer.isBuffer(value)) return fieldsOfText(value.toString(), scheme);
  if (Array.isArray(value) && value.some((row) => isRecord(row) && hasKey(fieldsOfRow(row)))) {
    throw invalid('payload is a list of rows, and one message makes one label. Put a split node in front.');
  }
  if (!isRecord(value)) return;
  const fields = fieldsOfRow(value);
  delete fields.whole;
  const name = TEXT_FIELDS.find((each) => each in fields);
  if (hasKey(fields) || !name) return fields;
  return { ...fields, ...named(name, fields[name], scheme) };
}

const hasKey = (fields: Fields) => ['whole', 'gtin', ...OTHER_KEYS].some((name) => name in fields);

/** A property that is there only to hold an identity must hold one. */
function named(name: string, value: unknown, scheme?: string): Fields {
  const fields = fieldsOf(value, scheme);
  if (fields && hasKey(fields)) return fields;
  throw invalid(
    `${name} must be a URI, GS1 text such as (00)106141412345678908, or an object with a key such as sscc.`,
  );
}

/** `gtin` is that of the node, or else `msg.gtin`. `options` win over what the message holds. */
export function orderOf(msg: Fields, gtin: string | undefined, options: EncodeOptions): Order {
  const { identity, payload, serial, sscc, lot, expiry } = msg;
  const { scheme } = options;
  const brought = isBlank(identity) ? fieldsOf(payload, scheme) : named('identity', identity, scheme);
  const { whole, ...fields } = { ...brought, ...filled({ serial, sscc, lot, expiry }) };
  if (gtin && 'gtin' in fields && gtin14(fields.gtin) !== gtin) throw otherGtin(gtin14(fields.gtin), gtin);

  if (typeof whole === 'string') {
    const epc = encodeEpc(whole, options);
    const own = decodeEpc(epc);
    if (gtin && own?.gtin && own.gtin !== gtin) throw otherGtin(own.gtin, gtin);
    const { serial: beside } = fields as Keys;
    if (beside !== undefined && own?.gtin && String(beside).trim() !== own.serial) {
      throw invalid(
        `The message brings the serial ${beside}, and an identity with the serial ${own.serial}. Send one.`,
      );
    }
    return { epc };
  }
  const isOther = OTHER_KEYS.some((name) => name in fields) && !/^d?sgtin/.test(scheme ?? '');
  if (isOther) return { epc: encodeEpc(fields, options) };

  const keys: Keys = { gtin, ...fields };
  if (isBlank(keys.gtin)) {
    throw invalid('gtin is missing. Type it in the node, or send it as msg.gtin or in a row in msg.payload.');
  }
  if ('serial' in keys) return { epc: encodeEpc(keys, options) };
  const epcWith = (next: string) => encodeEpc({ ...keys, serial: next }, options);
  // So that a wrong setting shows before a tag is looked for.
  epcWith('1');
  return { gtin: gtin14(keys.gtin), epcWith };
}

const otherGtin = (brought: string, set: string) =>
  invalid(
    `The message brings the GTIN ${brought}, but the node or msg.gtin has ${set}. ` +
      'To take the GTIN from the payload, leave the other blank.',
  );

// What a write node writes, and where in the message that is.
import type { NodeAPI } from 'node-red';
import { invalid } from '../../src/errors';
import { isRecord, type HexInput } from '../../src/input';
import type { WriteOptions } from '../../src/reader/access/write';
import type { Legible } from '../common/legible';
import { property, type Message } from '../common/node';
import type { Values } from '../common/settings';
import { namesIn } from '../common/template';
import { writesPassword, type settings } from './settings';

type Data = Pick<WriteOptions, 'data' | 'terminate' | 'notIso'>;

export function dataOf(value: unknown, { format, target }: Values<typeof settings>): Data {
  if (isRecord(value) && value.type !== 'Buffer') {
    throw invalid(
      'data is an object, such as a tag read. Set Data to a template, or to the property that holds what to write.',
    );
  }
  if (format === 'hex' || (typeof value !== 'string' && !Number.isFinite(value))) return { data: value as HexInput };
  const data = Buffer.from(String(value), 'utf8');
  // An EPC is whole words.
  if (target === 'epc') return { data: Buffer.concat([data, Buffer.alloc(data.length % 2)]), notIso: true };
  if (format === 'text') return { data };
  if (data.includes(0)) throw invalid('data has a zero byte in it, so it would be read back as a shorter text.');
  return data.length === 0 ? { data: Buffer.of(0) } : { data, terminate: true };
}

/** The data of a write to the reserved bank is a password, so it does not travel on. A read in its place does. */
export function scrub(msg: Message, { values, illegible }: Legible<typeof settings>, RED: NodeAPI): void {
  const { bank, dataType, data = 'payload' } = values;
  // A misspelt target or bank may have meant a password.
  const unsure = illegible.includes('target') || illegible.includes('bank');
  if (!unsure && !writesPassword(values) && bank !== 'reserved') return;
  const paths = dataType === 'template' ? namesIn(data) : [data];
  for (const path of illegible.includes('target') ? [...paths, 'payload'] : paths) {
    try {
      const value = property(RED, msg, path);
      if (value !== undefined && !(isRecord(value) && 'epc' in value))
        RED.util.setMessageProperty(msg, path, undefined);
    } catch {
      // A path that is not valid holds nothing.
    }
  }
}

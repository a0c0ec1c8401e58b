import type { NodeAPI } from 'node-red';
import { invalid } from '../../src/errors';
import { isBlank, isRecord, type HexInput } from '../../src/input';
import { bankName } from '../../src/protocol/names';
import { defineReaderNode, property, type Message } from '../common/node';
import type { Known } from '../common/settings';
import { nameTag, tagOf } from '../common/tag';
import { compile } from '../common/template';
import { settings, writesPassword } from './settings';

function dataOf(value: unknown, format: string): HexInput {
  if (isRecord(value) && value.type !== 'Buffer') {
    throw invalid(
      'data is an object, such as a tag read. Set Data to a template, or to the property that holds what to write.',
    );
  }
  const isText = format === 'text' && (typeof value === 'string' || Number.isFinite(value));
  return isText ? Buffer.from(String(value), 'utf8') : (value as HexInput);
}

/** The data of a write to the reserved bank is a password, so it does not travel on. A read in its place does. */
function scrub(msg: Message, config: Known, RED: NodeAPI): void {
  const given = (name: string) => (isBlank(config[name]) ? msg[name] : config[name]);
  const target = settings.target.input.parse(given('target'));
  const toPassword = writesPassword({ target });
  if (!toPassword && (target === 'epc' || bankName.parse(given('bank')) !== 'reserved')) return;
  const named = typeof config.data === 'string' && config.data.trim() ? config.data : 'payload';
  const paths = toPassword
    ? ['payload']
    : config.dataType === 'template'
      ? (named.match(/(?<={{[{&]?\s*)[\w.]+/g) ?? [])
      : [named];
  for (const path of paths) {
    try {
      const value = property(RED, msg, path);
      if (value !== undefined && !(isRecord(value) && 'epc' in value))
        RED.util.setMessageProperty(msg, path, undefined);
    } catch {
      // A path that is not valid holds nothing.
    }
  }
}

export = defineReaderNode(
  { type: 'caen-write', settings, credentials: ['password', 'newPassword'], scrub },
  (context) => {
    const { RED, node, config } = context;
    if (config.dataType === 'template' && !writesPassword(context.settings) && isBlank(config.data)) {
      throw invalid('data is an empty template. Type what to write.');
    }
    const render = compile(context.settings.data, true);

    return async (msg, send, password) => {
      const values = context.settingsFor(msg);
      const { target, bank, address, format, verify } = values;
      const tag = tagOf(values, msg, password, context.signal);
      const stored = writesPassword(values) && node.credentials?.newPassword;
      const given = stored || (values.dataType === 'template' ? render(msg) : property(RED, msg, values.data));
      if (given === undefined || given === null)
        throw invalid(`data is missing: the message has no msg.${values.data}.`);
      const data = dataOf(given, format);
      const { epc } = await context.reader.write({ ...tag, target, bank, address, data, verify });
      if (!stored) scrub(msg, config, RED);
      nameTag(msg, epc, tag);
      send(msg);
    };
  },
);

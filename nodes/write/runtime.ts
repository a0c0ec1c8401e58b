import type { Node } from 'node-red';
import { invalid } from '../../src/errors';
import { isBlank } from '../../src/input';
import { wordCountingIn } from '../../src/reader/access/write';
import { defineReaderNode, property } from '../common/node';
import { dropStaleTag, isDeparture, nameTag, shortEpc, tagOf } from '../common/tag';
import { compileWithEnv } from '../common/template';
import { dataOf, scrub } from './data';
import { settings, writesPassword } from './settings';

const credentials = ['password', 'newPassword'];

export = defineReaderNode(
  { type: 'caen-write', settings, credentials, scrub, ignores: isDeparture, changes: true },
  (context) => {
    const { RED, node, config, reader, status } = context;
    const isTemplate = context.settings.dataType === 'template';
    if (isTemplate && isBlank(config.data)) throw invalid('data is an empty template. Type what to write.');
    const util = RED.util as unknown as { getSetting(node: Node, name: string): unknown };
    const render = compileWithEnv(isTemplate ? context.settings.data : '', (name) => util.getSetting(node, name));
    let warned = false;

    return async (msg, send, password) => {
      dropStaleTag(msg);
      const values = context.settingsFor(msg);
      const { target, bank, address, verify } = values;
      const tag = tagOf(values, msg, password, context.signal);
      const stored = writesPassword(values) && node.credentials?.newPassword;
      const given = stored || (values.dataType === 'template' ? render(msg) : property(RED, msg, values.data));
      if (given === undefined || given === null)
        throw invalid(`data is missing: the message has no msg.${values.data}.`);
      const options = { ...tag, target, bank, address, verify, ...dataOf(given, values) };
      const warning = !warned && wordCountingIn(options);
      if (warning) node.warn(`${reader.name}: ${warning}`);
      warned ||= Boolean(warning);

      const { bytesWritten: count, ...written } = await reader.write(options);
      if (!stored) scrub(msg, { values, illegible: [] }, RED);
      status.show(RED._(`status.wrote.${target}`, { count, epc: shortEpc(written.epc) }));
      nameTag(msg, written, tag);
      send(msg);
    };
  },
);

import { hexOf } from '../../src/protocol/frames';
import { defineReaderNode } from '../common/node';
import { dropStaleTag, isDeparture, nameTag, shortEpc, tagOf } from '../common/tag';
import { settings } from './settings';

const FORMATS = {
  hex: (data: Buffer) => hexOf(data),
  buffer: (data: Buffer) => data,
  // Unwritten memory is zeros, and no part of the text.
  text: (data: Buffer) => data.toString('utf8', 0, data.findLastIndex((byte) => byte !== 0) + 1),
  string: (data: Buffer) => data.toString('utf8', 0, data.includes(0) ? data.indexOf(0) : data.length),
};

export = defineReaderNode(
  { type: 'caen-read', settings, credentials: ['password'], ignores: isDeparture },
  ({ RED, reader, status, signal, settingsFor }) =>
    async (msg, send, password) => {
      dropStaleTag(msg);
      const values = settingsFor(msg);
      const { bank = 'user', address, length, format } = values;
      const tag = tagOf(values, msg, password, signal);
      const { data, ...found } = await reader.read({ ...tag, bank, address, length });
      status.show(RED._('status.read', { count: data.length, epc: shortEpc(found.epc) }));
      msg.payload = FORMATS[format](data);
      nameTag(msg, found, tag);
      send(msg);
    },
);

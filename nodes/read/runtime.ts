import { hexOf } from '../../src/protocol/frames';
import { defineReaderNode } from '../common/node';
import { nameTag, tagOf } from '../common/tag';
import { settings } from './settings';

const FORMATS = {
  hex: (data: Buffer) => hexOf(data),
  buffer: (data: Buffer) => data,
  // Unwritten memory is zeros, and no part of the text.
  text: (data: Buffer) => data.toString('utf8', 0, data.findLastIndex((byte) => byte !== 0) + 1),
};

export = defineReaderNode(
  { type: 'caen-read', settings, credentials: ['password'] },
  (context) => async (msg, send, password) => {
    const values = context.settingsFor(msg);
    const { bank = 'user', address, length, format } = values;
    const tag = tagOf(values, msg, password, context.signal);
    const { epc, data } = await context.reader.read({ ...tag, bank, address, length });
    nameTag(msg, epc, tag);
    msg.payload = FORMATS[format](data);
    send(msg);
  },
);

// Data from others, which is not in this repository. PUBLIC_DATA names its folder.
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { decodeEpc, encodeEpc } from '../../src';
import { decodeReply } from '../../src/protocol/codec';
import { byteByByte, bytes, decodeAll, linesOf } from '../support/vectors.mjs';

const read = (file) => linesOf(resolve(root, process.env.PUBLIC_DATA ?? '../shared/public', file));

it.each(read('gs1-epc.jsonl'))('$tagUri', ({ hex, ...identity }) => {
  expect(decodeEpc(hex)).toMatchObject(identity);
  expect(encodeEpc(identity.tagUri)).toBe(hex);
  const { companyPrefix, scheme, filter } = decodeEpc(hex);
  expect(encodeEpc(decodeEpc(hex))).toBe(hex);
  const options = { companyPrefixLength: companyPrefix?.length, scheme, filter };
  expect(encodeEpc(identity.elementString ?? identity.uri, options)).toBe(hex);
});

it.each(read('gs1-plus.jsonl'))('$scheme $elementString', ({ hex, origin, ...identity }) => {
  expect(decodeEpc(hex), origin).toMatchObject(identity);
  const { scheme, filter, hostname } = identity;
  expect(encodeEpc(identity.elementString, { scheme, filter, hostname })).toBe(hex);
  expect(encodeEpc(decodeEpc(hex))).toBe(hex);
  if (identity.digitalLink) expect(encodeEpc(identity.digitalLink, { scheme, filter })).toBe(hex);
});

it.each(read('field-capture.jsonl'))('the captured $name', ({ name, flags, reply, returned }) => {
  expect(decodeReply(name, decodeAll(byteByByte(bytes(reply)), flags).of('frame')[0])).toMatchObject(returned);
});

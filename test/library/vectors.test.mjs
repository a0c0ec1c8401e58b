// The only proof that the bytes are right: CAEN's manual, and recordings of its SDK.
import { describe, expect, it } from 'vitest';
import { Simulator } from '../../src';
import { decodeReply, decodeRequest, encodeRequest, prepare } from '../../src/protocol/codec';
import { COMMANDS, commandName } from '../../src/protocol/commands';
import { decodeFrame } from '../../src/protocol/frames';
import { decodeNotification, encodeNotification } from '../../src/protocol/notifications';
import { RESULTS } from '../../src/protocol/results';
import { avp, byteByByte, bytes, decodeAll, hex, hex16, VECTORS } from '../support/vectors.mjs';

const REQUESTS = VECTORS.filter(({ request }) => request);
const sized = (frame) => frame.slice(0, 16) + hex16(frame.length / 2) + frame.slice(20);

/** Where the SDK leaves out something that it was given, the request is the SDK's with that one AVP put in. */
function expectedRequest({ name, args, request }) {
  if (name.includes('BlockPermalock')) {
    const length = avp(0x0f, '000C');
    return sized(request.replace(length, length + avp(0x11, args.id)));
  }
  return name === 'LockTag_EPC_C1G2' && args.mask ? sized(request + avp(0x73, args.password)) : request;
}

it('has every line of both files, and departs from three', () => {
  expect(VECTORS).toHaveLength(135);
  expect(REQUESTS.filter((line) => expectedRequest(line) !== line.request).map(({ name }) => name)).toEqual([
    'LockTag_EPC_C1G2',
    'LockBlockPermalock_EPC_C1G2',
    'ReadBlockPermalock_EPC_C1G2',
  ]);
});

it('sends the very bytes of the SDK for a lock by mask that has no password', () => {
  const { args, request } = REQUESTS.find(({ name, args }) => name === 'LockTag_EPC_C1G2' && args.mask);
  expect(hex(encodeRequest(prepare('LockTag_EPC_C1G2', { ...args, password: undefined }), 0x4a))).toBe(request);
});

describe.each(REQUESTS)('$title', (line) => {
  const { name, args, request, reply, afterAbort = '', returned, error } = line;

  it('encodes the request byte for byte', () => {
    expect(hex(encodeRequest(prepare(name, args), bytes(request).readUInt16BE(2)))).toBe(expectedRequest(line));
  });

  it('decodes the request to its arguments', () => {
    const decoded = decodeRequest(decodeFrame(bytes(expectedRequest(line))));
    expect(decoded).toMatchObject({ name, values: args });
  });

  it.each([
    ['whole', (all) => [all]],
    ['byte by byte', byteByByte],
  ])('decodes the reply %s', (_, split) => {
    const { of } = decodeAll(split(bytes(reply + afterAbort)), args.flags);
    const result = () => (of('open').length > 0 ? of('record') : decodeReply(name, of('frame')[0]));
    expect(of('broken')).toEqual([]);
    expect(of('result')).toEqual(of('open').length > 0 ? [0] : []);
    if (error)
      expect(result).toThrow(expect.objectContaining({ code: RESULTS[error][0], details: { resultCode: error } }));
    else if (Array.isArray(returned)) expect(result()).toMatchObject(returned);
    else expect(result()).toEqual(returned);
  });

  it('is taken by the simulator', () => {
    const sim = new Simulator();
    const answers = [];
    const taken = [];
    sim.on('command', (command) => taken.push(command.name));
    sim.attach({ write: (chunk) => answers.push(chunk), close() {} }).receive(bytes(request));
    sim.close();
    const { of } = decodeAll(answers, args.flags);
    expect(taken).toEqual([name]);
    expect(of('frame')[0]?.id ?? of('open')[0]).toBe(bytes(request).readUInt16BE(2));
    expect([102, 127]).not.toContain(of('frame')[0]?.result);
  });
});

describe.each(VECTORS.filter(({ request }) => !request))('$title', ({ name, reply, returned }) => {
  it('decodes, and encodes back to the same bytes', () => {
    const records = decodeNotification(decodeAll(byteByByte(bytes(reply))).of('frame')[0]);
    expect(records).toMatchObject(returned);
    expect(hex(encodeNotification(name, records))).toBe(reply);
  });
});

describe('commands that no vector has', () => {
  const source = avp(0xfb, '536F757263655F3000');
  const cases = [
    ['SetDESB', { enabled: true }, '007B', avp(0x5b, '0001')],
    ['GetDESB', {}, '007D', ''],
    ['SetQ_EPC_C1G2', { q: 5 }, '009B', avp(0x75, '0005')],
    ['GetQ_EPC_C1G2', {}, '009C', ''],
    ['QueryAck_EPC_C1G2', {}, '009D', source],
  ];

  it('are these five', () => {
    const untested = Object.keys(COMMANDS).filter((name) => !VECTORS.some((line) => line.name === name));
    expect(untested.sort()).toEqual(cases.map(([name]) => name).sort());
  });

  it.each(cases)('%s follows the manual', (name, args, code, rest) => {
    expect(hex(encodeRequest(prepare(name, args), 7))).toBe(sized(`80010007000053580000${avp(1, code)}${rest}`));
  });

  it.each([0x11, 0x4d])('QueryAck takes the EPC from type %i', (type) => {
    const frame = decodeFrame(
      bytes(sized(`00010007000053580000${avp(1, '009D')}${avp(type, 'CAFE')}${avp(2, '0000')}`)),
    );
    expect(decodeReply('QueryAck_EPC_C1G2', frame)).toBe('CAFE');
  });
});

it.each([
  ['NewRawReadIDs', 'InventoryTag'],
  ['G2LockBlockPermablock', 'LockBlockPermalock_EPC_C1G2'],
  ...['Read', 'Write'].map((verb) => [`G2${verb}`, `${verb}TagData_EPC_C1G2`]),
  ...['Lock', 'Kill'].map((verb) => [`G2${verb}`, `${verb}Tag_EPC_C1G2`]),
  ...['ProgramID', 'Query', 'QueryAck', 'SetQ', 'GetQ', 'ReadBlockPermalock'].map((verb) => [
    `G2${verb}`,
    `${verb}_EPC_C1G2`,
  ]),
])('knows %s as %s', (old, name) => expect(commandName.parse(old)).toBe(name));

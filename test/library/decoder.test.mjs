import { describe, expect, it } from 'vitest';
import { decodeReply } from '../../src/protocol/codec';
import { decodeNotification } from '../../src/protocol/notifications';
import { EPC, OTHER } from '../support/rig.mjs';
import {
  avp,
  byteByByte,
  bytes,
  decodeAll,
  decoderFor,
  hex16,
  OPENING,
  record,
  RESULT_OK,
} from '../support/vectors.mjs';

const RSSI = 1;
const frameOf = (command, body) => {
  const avps = avp(1, command) + body;
  return decodeAll([bytes(`0001000100005358${hex16(10 + avps.length / 2)}${avps}`)]).of('frame')[0];
};

describe('a stream', () => {
  it('gives a record as soon as its last flagged part is there', () => {
    const { decoder, ids } = decoderFor(RSSI);
    const all = bytes(OPENING + record(EPC));
    decoder.push(all.subarray(0, -1));
    expect(ids()).toEqual([]);
    decoder.push(all.subarray(-1));
    expect(ids()).toEqual([EPC]);
  });

  const disguises = [
    '000100010000535800120000',
    `${RESULT_OK}ABABABAB`,
    `ABAB${RESULT_OK}`,
    '0000000F00FB536F75726365',
    'AB',
    '00'.repeat(12),
  ];
  it.each(disguises.flatMap((id) => [0, RSSI].map((flags) => [id, flags])))(
    'is not fooled by the EPC %s with flags %i',
    (id, flags) => {
      const tail = flags ? undefined : '';
      const { ids, events } = decodeAll(byteByByte(bytes(OPENING + record(id, { tail }).repeat(2) + RESULT_OK)), flags);
      expect(ids()).toEqual([id, id]);
      expect(events.map(([kind]) => kind)).toEqual(['open', 'record', 'record', 'result']);
    },
  );

  it('skips attributes that it does not know, inside a record and between two', () => {
    const unknown = avp(0x7777, 'DEADBEEF');
    const { of } = decodeAll(
      [bytes(OPENING + unknown + record(EPC, { tail: unknown + avp(0x7a, 'FD89') }) + unknown + record(OTHER))],
      RSSI,
    );
    expect(of('record')).toMatchObject([{ id: EPC, rssiRaw: -631 }, { id: OTHER }]);
    expect(of('broken')).toEqual([]);
  });

  it('keeps keep-alive tags to itself', () => {
    const { ids, of } = decodeAll(
      [bytes(OPENING + record('0000', { type: 2, tail: '' }) + record('0000', { type: 2 }) + record(EPC))],
      RSSI,
    );
    expect(ids()).toEqual([EPC]);
    expect(of('keepAlive')).toHaveLength(2);
  });

  it('takes a record that lacks a flagged part, at the next one or after a silence', () => {
    const { decoder, ids } = decoderFor(RSSI | 0x10);
    decoder.push(bytes(OPENING + record(EPC) + record(OTHER)));
    expect([ids(), decoder.waiting]).toEqual([[EPC], 'parts']);
    decoder.settle();
    expect(ids()).toEqual([EPC, OTHER]);
  });

  it('takes a PC of four bytes', () => {
    expect(decodeAll([bytes(record(EPC, { tail: avp(0x7d, '30000000') }))], 0x100).of('record')[0].pc).toBe('30000000');
  });

  it.each([0, RSSI])('makes no read of a record that is cut at any byte, with flags %i', (flags) => {
    const tail = flags ? undefined : '';
    const whole = record('E280689400004001020304A5', { tail });
    const idEnd = whole.length - (flags ? 16 : 0);
    for (let cut = 2; cut < whole.length; cut += 2) {
      const all = bytes(OPENING + whole.slice(0, cut) + record(EPC, { tail }) + record(OTHER, { tail }));
      for (const chunks of [[all], byteByByte(all)]) {
        const { ids, of } = decodeAll(chunks, flags);
        // Cut just after its ID, it is what a model without RSSI sends.
        expect(ids(), `cut at ${cut / 2}`).toEqual([
          ...(cut === idEnd ? ['E280689400004001020304A5'] : []),
          EPC,
          OTHER,
        ]);
        expect(of('broken').length > 0).toBe(cut !== idEnd);
      }
    }
  });

  it.each([
    ['noise', 'DEADBEEF01'],
    ['a length of 0', '000000000011'],
    ['an impossible length', '0000FFFF0011'],
    ['an ID longer than announced', record(EPC).replace(avp(0x0f, '000C'), avp(0x0f, '000A'))],
  ])('gets back in step after %s', (_, junk) => {
    const { ids, of } = decodeAll([bytes(OPENING + record(EPC) + junk + record(OTHER))], RSSI);
    expect(ids()).toEqual([EPC, OTHER]);
    expect(of('broken')).toHaveLength(1);
  });

  it('drops an EPC that noise has run into', () => {
    const whole = record(EPC, { tail: '' });
    expect(
      decodeAll([bytes(`${whole.slice(0, -8)}5555${whole.slice(-8)}${record(OTHER, { tail: '' })}`)]).ids(),
    ).toEqual([OTHER]);
  });
});

describe('an ordinary reply', () => {
  it('skips unknown attributes and ignores the reserved bytes', () => {
    const frame = frameOf('0073', `${avp(0x999, '01')}FFFF000A0052000001F4${RESULT_OK}`);
    expect(decodeReply('GetPower', frame)).toBe(500);
  });

  it('leaves keep-alive tags out', () => {
    expect(
      decodeReply('InventoryTag', frameOf('0013', record('0000', { type: 2 }) + record(EPC) + RESULT_OK)),
    ).toMatchObject([{ id: EPC }]);
  });

  it.each([
    ['no value', RESULT_OK],
    ['no ResultCode', avp(0x52, '000001F4')],
    ['a value of the wrong size', avp(0x52, '0000000001F4') + RESULT_OK],
  ])('with %s is a protocol error', (_, body) => {
    expect(() => decodeReply('GetPower', frameOf('0073', body))).toThrow(
      expect.objectContaining({ code: 'PROTOCOL_ERROR' }),
    );
  });

  it('gives a result code that has no name an error too', () => {
    expect(() => decodeReply('GetPower', frameOf('0073', avp(2, '03E7')))).toThrow(
      expect.objectContaining({ code: 'READER_ERROR' }),
    );
  });
});

describe('a notification', () => {
  it.each([0x00, 0x5a])('of type %i is the kill message', (type) => {
    expect(decodeNotification(frameOf('0075', avp(type, '0000')))).toBe('kill');
  });

  it('with a lone TagIDLen 0 is empty', () => {
    expect(decodeNotification(frameOf('0063', avp(0x0f, '0000') + RESULT_OK))).toEqual([]);
  });

  it('with half a record is refused', () => {
    expect(() => decodeNotification(frameOf('0063', avp(0x0f, '0002') + avp(0x11, 'CAFE') + RESULT_OK))).toThrow(
      'broken',
    );
  });
});

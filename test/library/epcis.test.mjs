import { describe, expect, it } from 'vitest';
import { readJson } from '../../scripts/paths.mjs';
import { eventOf, inDocument } from '../../src/epcis/event';
import { date, pallet, place, step, timeZone, zonePlaces } from '../../src/epcis/inputs';
import { fullDate, offsetAt } from '../../src/epcis/time';
import { check } from '../../src/input';
import {
  CASES,
  commissioning,
  count,
  ID,
  measurement,
  move,
  OTHER_KINDS,
  PALLET,
  pass,
  plus,
  SAMPLES,
  sgln,
  tag,
  TIME,
} from '../support/epcis.mjs';

const event = (...given) => eventOf(...given).event;
const reason = (...given) => eventOf(...given).reason;
const sample = (name) => readJson('test/fixtures/epcis', `${name}.json`);
const PACKING = { bizStep: 'packing' };
const URIS = [9, 10].map((serial) => `urn:epc:id:sgtin:9521141.012345.${serial}`);

it.each(Object.keys(SAMPLES))('makes the sample document %s', (name) => {
  const right = sample(name);
  right.epcisBody.eventList[0].eventID = expect.stringMatching(/^urn:uuid:[\da-f-]{36}$/);
  expect(inDocument(event(...SAMPLES[name]), Date.parse(right.creationDate))).toEqual(right);
});

it('makes a count, a move and a measurement', () => {
  expect(event(...OTHER_KINDS.count)).toMatchObject({
    bizStep: 'cycle_counting',
    epcList: URIS,
    bizLocation: { id: sgln(0) },
  });
  expect(event(...OTHER_KINDS.count)).not.toHaveProperty('disposition');
  expect(event(...OTHER_KINDS.move)).toMatchObject({ bizStep: 'storing', bizLocation: { id: sgln('cold') } });
  expect(() => event(move({ zone: 'Yard' }), OTHER_KINDS.move[1])).toThrow('"Yard" has no place');
  const { eventID, sensorElementList, ...right } = sample('sensor').epcisBody.eventList[0];
  const made = event(measurement(), { readPoint: sgln('coldroom'), timeZone: 'Europe/Rome' });
  expect(made).toEqual({
    ...right,
    eventID: expect.not.stringMatching(eventID),
    sensorElementList: [{ sensorMetadata: { time: right.eventTime }, sensorReport: sensorElementList[0].sensorReport }],
  });
  expect(event(...OTHER_KINDS.download).sensorElementList).toEqual([
    {
      sensorMetadata: { time: '2026-03-02T09:14:04.120Z' },
      sensorReport: [{ type: 'Temperature', value: -18, uom: 'CEL' }],
    },
    { sensorMetadata: { time: right.eventTime }, sensorReport: [{ type: 'RelativeHumidity', value: 0, uom: 'P1' }] },
  ]);
});

it("takes the event's ID from the result, and gives another step another ID", () => {
  const loaded = pass('out', [PALLET, ...CASES]);
  expect(event(loaded).eventID).toBe(`urn:uuid:${ID}`);
  expect(event(loaded, PACKING)).toEqual(event(JSON.parse(JSON.stringify(loaded)), PACKING));
  const ids = [event(loaded), event(loaded, PACKING), event({ ...loaded, id: 'pass 7' })].map(({ eventID }) => eventID);
  expect(new Set(ids).size).toBe(3);
  for (const id of ids.slice(1)) expect(id).toMatch(/^urn:uuid:\w{8}-\w{4}-5\w{3}-[89ab]\w{3}-\w{12}$/);
});

it('lets each direction have its own step', () => {
  const steps = {
    bizStep: 'departing',
    disposition: 'sellable_not_accessible',
    bizStepIn: 'arriving',
    bizLocation: sgln(0),
  };
  expect(event(pass('in', CASES), steps)).toMatchObject({
    bizStep: 'arriving',
    disposition: 'in_progress',
    bizLocation: { id: sgln(0) },
  });
  expect(event(pass('out', CASES), steps)).toMatchObject({
    bizStep: 'departing',
    disposition: 'sellable_not_accessible',
  });
});

it.each([
  ['2026-03-29T00:59:59Z', 'Europe/Rome', '+01:00'],
  ['2026-03-29T01:00:00Z', 'Europe/Rome', '+02:00'],
  ['2026-01-01T00:00:00Z', 'America/St_Johns', '-03:30'],
  ['2026-01-01T00:00:00Z', 'Asia/Kathmandu', '+05:45'],
  ['2026-01-01T00:00:00Z', 'UTC', '+00:00'],
])('gives the offset at %s in %s', (time, zone, offset) => expect(offsetAt(Date.parse(time), zone)).toBe(offset));

it.each([
  ['empty', pass('out', []), 'allowEmpty'],
  ['unknownDirection', pass('unknown', CASES), 'allowUnknownDirection'],
  ['interrupted', pass('out', CASES, { interrupted: true }), 'allowInterrupted'],
  ['interrupted', count(CASES, { interrupted: true }), 'allowInterrupted'],
  ['doubtful', measurement({ flags: ['out of range'] }), 'allowDoubtful'],
])('sends no event for %s unless told to', (why, result, allow) => {
  expect(eventOf(result, { bizStep: 'loading' })).toEqual({ reason: why, leftOut: 0 });
  expect(event(result, { [allow]: true })).toMatchObject({ action: 'OBSERVE' });
});

it('has no event for a tag that has left, or a measurement with no value', () => {
  expect(reason(move({ event: 'left', zone: null }))).toBe('left');
  expect(reason(measurement({ temperature: null }), { allowEmpty: true })).toBe('empty');
});

it('reports an alarm apart from the value, and no sample that has no time', () => {
  expect(event(...OTHER_KINDS.alarm).sensorElementList.map(({ sensorReport }) => sensorReport)).toEqual([
    [{ type: 'Temperature', value: 4.5, uom: 'CEL' }],
    [{ type: 'Temperature', exception: 'ALARM_CONDITION' }],
  ]);
  const log = measurement({ samples: [{ time: null, temperature: 3, flags: ['noTimes'] }] });
  expect([reason(log), reason(log, { allowDoubtful: true })]).toEqual(['doubtful', 'empty']);
});

it('leaves out and counts the tags with no identity, a factory EPC and text among them', () => {
  const tags = [CASES[0], { epc: '300833B2DDD9014000000000' }, { ...CASES[1], text: 'x' }, { ...PALLET, pc: '3190' }];
  expect(eventOf(pass('out', tags), { unknownTags: 'omit' })).toMatchObject({
    event: { epcList: [URIS[0]] },
    leftOut: 3,
  });
  expect(eventOf(pass('out', tags.slice(1)), { unknownTags: 'omit' })).toEqual({ reason: 'empty', leftOut: 3 });
});

it("names a + scheme by its key and serial alone, and gives the tag's lot and expiry with its commissioning", () => {
  const made = event(
    commissioning(tag('https://evil.example/01/09521141123454/10/L1/21/7?17=280200', { scheme: 'sgtin++' })),
  );
  expect(made.epcList).toEqual(['https://id.gs1.org/01/09521141123454/21/7']);
  expect(made.ilmd).toEqual({ 'cbvmda:lotNumber': 'L1', 'cbvmda:itemExpirationDate': '2028-02-29' });
  expect(event(pass('in', [plus('(21)7(17)280200', 'dsgtin+')]))).toMatchObject({ epcList: made.epcList });
  expect([fullDate('760101', TIME), fullDate('770101', TIME)]).toEqual(['2076-01-01', '1977-01-01']);
});

describe('of the faults that the schema lets through, it makes no', () => {
  it('aggregation with no parent', () => {
    const second = tag('urn:epc:id:sscc:9521141.0000000043');
    expect(reason(pass('in', CASES), PACKING)).toBe('noPallet');
    expect(reason(pass('in', [PALLET, second, ...CASES]), PACKING)).toBe('severalPallets');
    for (const typed of ['095211410000000427', 'urn:epc:id:sscc:9521141.0000000042']) {
      expect(event(pass('in', [PALLET, second]), { ...PACKING, parentID: pallet.parse(typed) })).toMatchObject({
        parentID: 'urn:epc:id:sscc:9521141.0000000042',
        childEPCs: ['urn:epc:id:sscc:9521141.0000000043'],
      });
    }
  });

  it('child twice', () => {
    const again = [tag('urn:epc:tag:sgtin-198:2.9521141.012345.9'), plus('(21)10')];
    expect(event(pass('in', [PALLET, ...again, ...CASES, PALLET]), PACKING).childEPCs).toEqual(URIS);
  });

  it('empty list', () => {
    expect([
      reason(pass('unknown', [])),
      reason(count([])),
      reason(pass('in', [PALLET]), { ...PACKING, allowEmpty: true }),
    ]).toEqual(Array(3).fill('empty'));
    expect(reason(pass('in', [PALLET]), { bizStep: 'unpacking' })).toBe('empty');
  });

  it('tag URI', () => {
    const uri = 'urn:epc:tag:sgtin-96:3.0614141.812345.6789';
    expect(event(pass('out', [{ ...tag(uri), gs1: { uri } }])).epcList).toEqual([
      'urn:epc:id:sgtin:0614141.812345.6789',
    ]);
    expect(place.parse('urn:epc:tag:sgln-96:0.9521141.00001.5')).toBe(sgln(5));
  });

  it('malformed pure URI', () => {
    expect(event(pass('out', [{ ...CASES[0], gs1: { uri: 'urn:epc:id:sgtin:1' } }])).epcList).toEqual([URIS[0]]);
    for (const typed of ['urn:epc:id:sgln:1', 'urn:epc:id:sgln:9521141.001.0'])
      expect(() => check('readPoint', place, typed)).toThrow();
  });

  it('commissioning with OBSERVE', () => {
    expect(event(commissioning()).action).toBe('ADD');
    expect(event(pass('in', CASES), { bizStep: 'commissioning' })).toMatchObject({
      action: 'ADD',
      disposition: 'active',
    });
  });

  it('prefix that the context does not declare', () => {
    const extra = { 'acme:rssi': -60 };
    const made = [...Object.values({ ...SAMPLES, ...OTHER_KINDS }), [pass('out', [{ ...PALLET, ...extra }], extra)]];
    const prefixes = JSON.stringify(made.map((given) => event(...given))).match(/(?<=")\w+(?=:\w+":)/g);
    expect(new Set(prefixes)).toEqual(new Set(['cbvmda']));
  });
});

describe('as people type it', () => {
  const LINK = 'https://id.gs1.org/414/9521141000014';
  it.each([
    [place, ' 9521141000014 ', LINK],
    [place, 9521141000014, LINK],
    [place, '9 521141 000014', LINK],
    [place, '9521141000014 0', LINK],
    [place, '9521141000014 door/1', `${LINK}/254/door%2F1`],
    [place, '(414) 9521141000014 (254) A', `${LINK}/254/A`],
    [place, sgln('door1'), sgln('door1')],
    [step, 'Cycle counting', 'cycle_counting'],
    [step, 'urn:epcglobal:cbv:bizstep:shipping', 'shipping'],
    [step, 'https://ref.gs1.org/cbv/BizStep-void_shipping', 'void_shipping'],
    [pallet, '(00)095211410000000427', 'https://id.gs1.org/00/095211410000000427'],
    [timeZone, 'europe/rome', 'Europe/Rome'],
    [
      zonePlaces,
      '\ufeffA b\t9521141000014\r\n\r\nC = https://x.example/?a=1',
      new Map([
        ['A b', LINK],
        ['C', 'https://x.example/?a=1'],
      ]),
    ],
  ])('reads %#', (input, typed, right) => expect(check('it', input, typed)).toEqual(right));

  it.each([
    [place, '9521141000015', 'should end in 4'],
    [place, '9.52114E+12', 'a GLN of 13 digits'],
    [place, 'Dock:1', 'a GLN of 13 digits'],
    [place, 'https://example.com/door 1', 'or a URI'],
    [step, 'shiping', "GS1's vocabulary"],
    [timeZone, 'Rome', 'a time zone'],
    [date, '2027-02-30', 'a date'],
    [zonePlaces, 'A = 9521141000014\nB', 'Line 2'],
    [zonePlaces, 'A = 9521141000014\nA = urn:x:y', 'twice'],
  ])('refuses %#', (input, typed, text) => expect(() => check('it', input, typed)).toThrow(text));
});

it.each([
  [{ epc: CASES[0].epc, time: TIME }, 'must be a result'],
  [{ ...pass('out', CASES), id: undefined }, 'with its id'],
  [pass('out', [{ epc: 'xyz' }]), 'payload.tags[0].epc'],
  [pass('out', CASES, { end: 'noon' }), 'payload.end'],
  [measurement({ temperature: '4,5' }), 'payload.temperature must be a number'],
])('names what is wrong with a payload: %#', (payload, text) => expect(() => eventOf(payload)).toThrow(text));

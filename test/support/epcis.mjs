// Results as the other nodes give them, and the settings that make each kind of event of them.
import { encodeEpc } from '../../src';

export const ID = '5f1c2a9e-7b34-4c1d-9e55-0a6b8c2d4107';
export const TIME = Date.parse('2026-03-02T09:15:04.120Z');
export const sgln = (extension) => `urn:epc:id:sgln:9521141.00001.${extension}`;
export const tag = (identifier, options) => ({ epc: encodeEpc(identifier, options) });
export const PALLET = tag('urn:epc:id:sscc:9521141.0000000042');
export const CASES = [9, 10].map((serial) => tag(`urn:epc:id:sgtin:9521141.012345.${serial}`));
export const plus = (elements, scheme = 'sgtin+') => tag(`(01)09521141123454${elements}`, { scheme });

export const pass = (direction, tags, more) => ({
  id: ID,
  start: TIME - 900,
  end: TIME,
  direction,
  count: tags.length,
  tags,
  interrupted: false,
  ...more,
});
export const count = (tags, more) => ({
  id: ID,
  start: TIME - 9000,
  end: TIME,
  count: tags.length,
  tags,
  rows: [],
  interrupted: false,
  ...more,
});
export const commissioning = (made = CASES[0]) => ({ id: ID, ...made, oldEpc: '00'.repeat(12), time: TIME });
export const move = (more) => ({
  id: ID,
  event: 'moved',
  ...CASES[0],
  zone: 'Cold room',
  from: 'Hall',
  time: TIME,
  ...more,
});
export const measurement = (more) => ({ id: ID, ...CASES[0], model: 'rt0013', temperature: 4.5, time: TIME, ...more });

const at = (extension) => ({ readPoint: sgln(extension), bizLocation: sgln(0), timeZone: 'Europe/Rome' });
const FOREIGN = [
  { epc: 'E28011606000020000001234' },
  { epc: '4D0483834D39C218', pc: '21A1' },
  { epc: 'CF74D53B1CB3D35DB7E39042C72AF0C30DE1', iso: { afi: 'A1' } },
];

/** By the name of the file in test/fixtures/epcis that has the right event. */
export const SAMPLES = {
  shipping: [pass('out', [PALLET]), at('door1')],
  'shipping-with-order': [
    pass('out', [PALLET]),
    { ...at('door1'), bizTransaction: 'ASN1099', issuerGln: '9521141000014' },
  ],
  'shipping-with-parties': [
    pass('out', [PALLET]),
    { ...at('door1'), sourceLocation: sgln(0), destinationLocation: 'urn:epc:id:sgln:9521234.00001.0' },
  ],
  receiving: [pass('in', [...CASES, plus('(21)32a/b(10)L1', 'sgtin+')]), at('door1')],
  aggregation: [pass('unknown', [...CASES, PALLET]), { ...at('wrapper1'), bizStep: 'packing' }],
  commissioning: [commissioning(), at('station1')],
  'commissioning-with-lot': [commissioning(), { ...at('station1'), lotNumber: 'L1', itemExpirationDate: '2027-12-31' }],
  'foreign-tags': [
    pass('in', FOREIGN),
    { readPoint: 'https://example.com/plant1/door1', timeZone: 'Europe/Rome', bizStepIn: 'arriving' },
  ],
};

export const OTHER_KINDS = {
  count: [count(CASES), at('shelf')],
  move: [move(), { zones: new Map([['Cold room', sgln('cold')]]) }],
  measurement: [measurement({ humidity: 55, sensorCode: 17 }), at('coldroom')],
  download: [
    measurement({
      samples: [
        { time: TIME - 60_000, temperature: -18 },
        { time: TIME, humidity: 0 },
      ],
    }),
    {},
  ],
  alarm: [measurement({ alarms: ['lowBattery', 'tooWarm'] }), {}],
  unpacking: [pass('in', [PALLET]), { bizStep: 'unpacking', allowEmpty: true }],
  'empty pass': [pass('unknown', []), { allowEmpty: true, allowUnknownDirection: true }],
  'own step': [commissioning(plus('(21)1(10)L1(17)271200')), { bizStep: 'https://example.com/labelling' }],
  'odd order number': [pass('out', CASES), { bizTransaction: 'Ü 12/[3]#', issuerGln: '9521141000014' }],
};

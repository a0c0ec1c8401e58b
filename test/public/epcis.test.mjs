// GS1's own schema judges the events. It is not in this repository: PUBLIC_DATA names its folder.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { alone, eventOf, inDocument } from '../../src/epcis/event';
import { DISPOSITIONS, STEPS, TRANSACTION_TYPES } from '../../src/epcis/vocabulary';
import { CASES, commissioning, OTHER_KINDS, PALLET, pass, SAMPLES, TIME } from '../support/epcis.mjs';
import { linesOf } from '../support/vectors.mjs';

const PUBLIC = resolve(root, process.env.PUBLIC_DATA ?? '../shared/public');
const schema = JSON.parse(readFileSync(resolve(PUBLIC, 'epcis/EPCIS-JSON-Schema.json')));
const validate = addFormats(new Ajv({ strict: false })).compile(schema);

function isValid(result, options) {
  const { event } = eventOf(result, options);
  expect(event).toBeDefined();
  for (const payload of [alone(event), inDocument(event, TIME)]) {
    validate(JSON.parse(JSON.stringify(payload)));
    expect(validate.errors).toBeNull();
  }
}

it.each(Object.entries({ ...SAMPLES, ...OTHER_KINDS }))('%s is valid, alone and in a document', (_, given) =>
  isValid(...given),
);

it.each(STEPS)('the step %s is valid', (bizStep) => {
  isValid(pass('in', [PALLET, ...CASES]), { bizStep, lotNumber: 'L1' });
  isValid(commissioning(), { bizStep, lotNumber: 'L1', parentID: 'https://example.com/pallet/1' });
});

it('has the words that the schema has', () => {
  const words = ['bizStep', 'disposition', 'bizTransaction-type'].map((name) => schema.definitions[name].anyOf[1].enum);
  expect([STEPS, DISPOSITIONS, TRANSACTION_TYPES]).toEqual(words.map((list) => list.toSorted()));
});

it.each(linesOf(resolve(root, 'test/fixtures/epcis/wrong.jsonl')))(
  'the schema judges "$fault" as expected',
  ({ document, schemaRejects }) => expect(validate(document)).toBe(!schemaRejects),
);

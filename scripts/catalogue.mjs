import { readJson } from './paths.mjs';

export const LANGUAGES = ['en-US', 'it-IT'];

const isGroup = (value) => typeof value === 'object';

function merged(base, over) {
  const result = { ...base };
  for (const [key, value] of Object.entries(over)) {
    result[key] = isGroup(value) && isGroup(base[key]) ? merged(base[key], value) : value;
  }
  return result;
}

/** The texts of one node: the common ones, with its own laid over them. */
export function catalogueOf(language, type) {
  return merged(readJson('locales', language, 'common.json'), readJson('locales', language, `${type}.json`));
}

export const textAt = (catalogue, key) => key.split('.').reduce((group, name) => group?.[name], catalogue);

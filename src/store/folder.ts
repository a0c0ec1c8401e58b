// The two small files that stand beside LevelDB's own folder, and can be read without it.
import { writeFileSync } from 'node:fs';
import { readdir, readFile, rename, open } from 'node:fs/promises';
import { join } from 'node:path';
import { isRecord } from '../input';
import { damaged, storeFailed, unlessMissing } from './failure';

export const FORMAT = 1;
const CONTENTS = 'store.json';
const WRITES = 'writes';

/** The name of each part that has been written, with the name of the flows that wrote it. */
export type Parts = Record<string, string>;

export const levelFolder = (folder: string) => join(folder, 'level');

const textOf = (folder: string, name: string) => readFile(join(folder, name), 'utf8').catch(unlessMissing);

/** Gives undefined where no store has been made yet. */
export async function readParts(folder: string): Promise<Parts | undefined> {
  const text = await textOf(folder, CONTENTS);
  if (text === undefined) {
    // This file is made before LevelDB's folder, so a kill cannot leave that folder alone.
    if (await readdir(levelFolder(folder)).catch(unlessMissing)) throw damaged(folder, `${CONTENTS} is missing`);
    return undefined;
  }
  const contents: unknown = JSON.parse(text);
  const { format, parts } = isRecord(contents) ? contents : {};
  if (typeof format === 'number' && format > FORMAT) {
    throw storeFailed(folder, `has format ${format}, and this release reads format ${FORMAT}. Update the package.`);
  }
  if (format !== FORMAT || !isRecord(parts)) throw damaged(folder, `${CONTENTS} cannot be read`);
  return parts as Parts;
}

async function synced(path: string, flags: string, text?: string): Promise<void> {
  const file = await open(path, flags);
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** After a power cut the file is the old one or the new one, never half of each. */
async function replace(folder: string, name: string, text: string): Promise<void> {
  const draft = join(folder, `${name}.new`);
  await synced(draft, 'w', text);
  await rename(draft, join(folder, name));
  // Windows and some network drives cannot sync a folder.
  await synced(folder, 'r').catch(() => undefined);
}

export const writeParts = (folder: string, parts: Parts) =>
  replace(folder, CONTENTS, `${JSON.stringify({ format: FORMAT, parts }, null, 2)}\n`);

/** At a fixed width, so that numbers sort as text and one overwrites another whole. */
export const padded = (number: number) => String(number).padStart(16, '0');

/** How many writes LevelDB has confirmed. Undefined if the file is missing or unreadable. */
export async function readWrites(folder: string): Promise<number | undefined> {
  const text = await textOf(folder, WRITES);
  return text !== undefined && /^\d{16}$/.test(text) ? Number(text) : undefined;
}

export const resetWrites = (folder: string, count: number) => replace(folder, WRITES, padded(count));

/** Not synced: a count that lags after a power cut does no harm, and it is never ahead. */
export const noteWrites = (folder: string, count: number) =>
  writeFileSync(join(folder, WRITES), padded(count), { flag: 'r+' });

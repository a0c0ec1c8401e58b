// An open LevelDB that is known to hold every write that it ever confirmed.
//
// LevelDB skips a damaged or missing log without a word. So each write adds a key with its own number, and deletes
// that of the write before. A write lost in the middle leaves two such keys. Writes lost at the end leave a lower
// number than the one noted in a file outside LevelDB.
import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { ClassicLevel } from 'classic-level';
import { messageOf } from '../errors';
import { damaged, SALVAGE_FILE, storeFailed } from './failure';
import { levelFolder, noteWrites, padded, readParts, readWrites, resetWrites, writeParts, type Parts } from './folder';
import { damagedTables } from './tables';

/** With no text the key is deleted. With no key the whole part is emptied. */
export interface Edit {
  part: string;
  key?: string;
  text?: string;
}

/** Keys sort as text, by their UTF-8 bytes. */
export interface Range {
  after?: string;
  before?: string;
  limit?: number;
  reverse?: boolean;
}

const COUNTER = '#writes';
const keyOf = (part: string, key: string) => `${part}\0${key}`;

const boundsOf = (part: string, { after, before, limit, reverse }: Range = {}) => ({
  ...(after === undefined ? { gte: keyOf(part, '') } : { gt: keyOf(part, after) }),
  lt: before === undefined ? `${part}\x01` : keyOf(part, before),
  limit,
  reverse,
  highWaterMarkBytes: 256 * 1024,
});

function loadLevel(folder: string): typeof ClassicLevel {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- flows with no store run without its native part
    return (require('classic-level') as typeof import('classic-level')).ClassicLevel;
  } catch (error) {
    const cause = messageOf(error).split('\n')[0];
    throw storeFailed(folder, `needs classic-level, which does not load here (${cause}). Install the package again.`);
  }
}

/** Sets damaged tables aside, and takes what is left as the truth from now on. */
async function salvage(folder: string, Level: typeof ClassicLevel): Promise<void> {
  const path = levelFolder(folder);
  await mkdir(path, { recursive: true });
  const level = new Level(path, { createIfMissing: false });
  // A repair takes no lock, so this attempt is what shows that no other Node-RED has the store.
  await level.open().catch((error: Error) => {
    if ((error.cause as NodeJS.ErrnoException).code === 'LEVEL_LOCKED') throw error;
  });
  await level.close();
  for (const name of await damagedTables(path, true)) await rename(join(path, name), join(folder, `damaged-${name}`));
  await level.open().catch(() => Level.repair(path).then(() => level.open()));
  try {
    await level.clear(boundsOf(COUNTER));
    await level.put(keyOf(COUNTER, padded(0)), '', { sync: true });
    const parts: Parts = {};
    for await (const key of level.keys()) parts[key.split('\0')[0]!] = '';
    delete parts[COUNTER];
    await writeParts(folder, parts);
    await resetWrites(folder, 0);
    await rm(join(folder, SALVAGE_FILE));
  } finally {
    await level.close();
  }
}

export class Database {
  private constructor(
    private readonly folder: string,
    private readonly level: ClassicLevel,
    public parts: Parts,
    public writes: number,
  ) {}

  /** `knownWrites` is the count that this process has seen, and `tell` gets what the user should hear of. */
  static async open(folder: string, knownWrites: number, tell: (news: string) => void): Promise<Database> {
    const Level = loadLevel(folder);
    if (existsSync(join(folder, SALVAGE_FILE))) {
      // Of all that can be wrong with the list of parts, only a newer format stops a salvage.
      await readParts(folder).catch((error: Error) => {
        if (error.message.includes('has format')) throw error;
      });
      await salvage(folder, Level);
      tell(`The store in ${folder} was salvaged. Some of what it held may be lost or out of date.`);
      knownWrites = 0;
    }
    if (!(await readParts(folder))) {
      if (knownWrites > 0) throw storeFailed(folder, 'has gone. Put it back, or restart Node-RED to begin a new one.');
      await mkdir(folder, { recursive: true });
      await resetWrites(folder, 0);
      await writeParts(folder, {});
      tell(`A new store was made in ${folder}. Include that folder in your backups.`);
    }
    const [table] = await damagedTables(levelFolder(folder));
    if (table) throw damaged(folder, `${table} does not match its checksums`);

    const createIfMissing = (await readWrites(folder)) === 0;
    const level = new Level(levelFolder(folder), { createIfMissing, cacheSize: 1 << 20, writeBufferSize: 2 << 20 });
    await level.open();
    try {
      // Only now, under LevelDB's lock, can no other process change the two files.
      const [parts, noted] = [await readParts(folder), await readWrites(folder)];
      const counters = await level.keys(boundsOf(COUNTER)).all();
      const writes = Number(counters[0]?.slice(COUNTER.length + 1) ?? 0);
      if (!parts || noted === undefined) throw damaged(folder, 'its count of writes is missing');
      if (counters.length > 1 || writes < noted) throw damaged(folder, 'some of what was written to it is missing');
      if (writes < knownWrites) throw storeFailed(folder, 'was replaced by an older one. Restart Node-RED to use it.');
      return new Database(folder, level, parts, writes);
    } catch (error) {
      await level.close();
      throw error;
    }
  }

  /** One key is nearly always in memory, and found faster than a thread could be woken for it. */
  get(part: string, key: string): unknown {
    const text = this.level.getSync(keyOf(part, key));
    return text === undefined ? undefined : JSON.parse(text);
  }

  async read(part: string, range?: Range): Promise<[string, unknown][]> {
    const entries = await this.level.iterator(boundsOf(part, range)).all();
    return entries.map(([key, text]) => [key.slice(part.length + 1), JSON.parse(text)]);
  }

  /** All of the edits or none, synced to the disk. `flows` names the flows that make them. */
  async write(edits: Edit[], flows: string): Promise<void> {
    const texts = new Map<string, string | undefined>();
    const unlisted: Parts = {};
    for (const { part, key, text } of edits) {
      if (text !== undefined && this.parts[part] !== flows) unlisted[part] = flows;
      if (key !== undefined) texts.set(keyOf(part, key), text);
      else {
        const pending = [...texts.keys()].filter((each) => each.startsWith(keyOf(part, '')));
        for (const each of pending.concat(await this.level.keys(boundsOf(part)).all())) texts.set(each, undefined);
      }
    }
    if (Object.keys(unlisted).length > 0) await this.list({ ...this.parts, ...unlisted });

    const batch = this.level.batch();
    for (const [key, text] of texts) {
      if (text === undefined) batch.del(key);
      else batch.put(key, text);
    }
    batch.del(keyOf(COUNTER, padded(this.writes))).put(keyOf(COUNTER, padded(this.writes + 1)), '');
    await batch.write({ sync: true });
    noteWrites(this.folder, ++this.writes);
  }

  /** Empties the parts, and takes them off the list. */
  async remove(names: string[]): Promise<void> {
    const edits = names.map((part) => ({ part }));
    await this.write(edits, '');
    await this.list(Object.fromEntries(Object.entries(this.parts).filter(([name]) => !names.includes(name))));
  }

  close(): Promise<void> {
    return this.level.close();
  }

  private async list(parts: Parts): Promise<void> {
    await writeParts(this.folder, parts);
    this.parts = parts;
  }
}

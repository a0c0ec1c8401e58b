// LevelDB writes a checksum after each block of a table file, but classic-level gives no way to have it checked.
// A flipped bit would then pass as data, or hide a key. So the files are checked here, before LevelDB gets them.
import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { unlessMissing } from './failure';

const FOOTER_BYTES = 48;
const MAGIC = 0xdb4775248b80fb57n;

const CRC32C = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

/** CRC-32C, rotated and offset as LevelDB stores it. */
function checksum(bytes: Buffer): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC32C[(crc ^ bytes[i]!) & 0xff]! ^ (crc >>> 8);
  return (((~crc >>> 15) | (~crc << 17)) + 0xa282ead8) >>> 0;
}

/** Throws when it runs off the end of its bytes. */
class Cursor {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  fixed(length: number): number {
    return this.bytes.readUIntLE((this.at += length) - length, length);
  }

  varint(): number {
    const byte = this.fixed(1);
    return byte < 0x80 ? byte : byte - 0x80 + 0x80 * this.varint();
  }
}

/** Undoes Snappy compression: a series of literal bytes and of copies from earlier output. */
function expand(packed: Buffer): Buffer {
  const from = new Cursor(packed);
  const plain = Buffer.alloc(from.varint());
  for (let at = 0; at < plain.length;) {
    const tag = from.fixed(1);
    const [kind, size] = [tag & 3, tag >> 2];
    if (kind === 0) {
      const length = 1 + (size < 60 ? size : from.fixed(size - 59));
      at += packed.copy(plain, at, from.at, (from.at += length));
    } else {
      const back = kind === 1 ? (size >> 3) * 256 + from.fixed(1) : from.fixed(kind === 2 ? 2 : 4);
      for (const end = at + (kind === 1 ? 4 + (size & 7) : 1 + size); at < end; at++) plain[at] = plain[at - back]!;
    }
  }
  return plain;
}

/** Checks the block whose offset and size come next in `handle`. Gives it with its last byte, 1 if it is compressed. */
function checkedBlock(table: Buffer, handle: Cursor): Buffer {
  const start = handle.varint();
  const end = start + handle.varint() + 1;
  const block = table.subarray(start, end);
  if (checksum(block) !== table.readUInt32LE(end)) throw new RangeError('wrong checksum');
  return block;
}

/** Checks an index, and each block that it lists. */
function checkIndex(table: Buffer, handle: Cursor): void {
  const block = checkedBlock(table, handle);
  const index = new Cursor(block.at(-1) === 1 ? expand(block) : block.subarray(0, -1));
  const restarts = index.bytes.readUInt32LE(index.bytes.length - 4);
  while (index.at < index.bytes.length - 4 * (restarts + 1)) {
    const [, keyBytes] = [index.varint(), index.varint(), index.varint()];
    index.at += keyBytes;
    checkedBlock(table, index);
  }
}

function isSound(table: Buffer, strict: boolean): boolean {
  // A kill leaves a file with no footer, which LevelDB removes. If it needs such a file, it reports that itself.
  if (table.length < FOOTER_BYTES || table.readBigUInt64LE(table.length - 8) !== MAGIC) return !strict;
  const footer = new Cursor(table.subarray(-FOOTER_BYTES));
  try {
    // The footer points to the index of the filters, and then to that of the data.
    checkIndex(table, footer);
    checkIndex(table, footer);
    return true;
  } catch {
    return false;
  }
}

/** The names of the damaged table files in LevelDB's folder. With `strict`, unfinished ones count too. */
export async function damagedTables(folder: string, strict = false): Promise<string[]> {
  const names = (await readdir(folder).catch(unlessMissing)) ?? [];
  const found: string[] = [];
  // One buffer serves all files, so that a large store takes no more memory than a small one.
  let buffer = Buffer.alloc(0);
  for (const name of names.filter((each) => each.endsWith('.ldb'))) {
    const file = await open(join(folder, name)).catch(unlessMissing);
    if (!file) continue;
    try {
      const { size } = await file.stat();
      if (size > buffer.length) buffer = Buffer.allocUnsafeSlow(size * 2);
      const { bytesRead } = await file.read(buffer, 0, size, 0);
      if (!isSound(buffer.subarray(0, bytesRead), strict)) found.push(name);
    } finally {
      await file.close();
    }
  }
  return found;
}

// A table in a file, which may be on a network share, and may be replaced or rewritten at any time.
import { readFile, stat } from 'node:fs/promises';
import { invalid, messageOf } from '../../src/errors';
import { assertBytes } from '../../src/tables/rows';
import { faultIn } from '../../src/tables/table';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file on the computer that runs Node-RED. Check the path.',
  EACCES: 'the user that runs Node-RED may not read it.',
  EBUSY: 'another program has locked it.',
};

/** It differs after any change of the file. */
export const stampOf = (path: string): Promise<string> =>
  stat(path).then(
    ({ size, mtimeMs, ctimeMs, ino }) => [size, mtimeMs, ctimeMs, ino].join(),
    (error: NodeJS.ErrnoException) => String(error.code),
  );

export async function bytesOf(path: string): Promise<Buffer> {
  try {
    const file = await stat(path);
    // Reading a device or a pipe might never end.
    if (!file.isFile()) throw invalid('it is not a file.');
    assertBytes(file.size);
    return await readFile(path);
  } catch (error) {
    throw faultIn(path, invalid(CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)));
  }
}

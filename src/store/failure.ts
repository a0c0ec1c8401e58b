// Every way in which the store can fail, as one error code and a text that says what to do.
import { CaenError, hasCode, messageOf } from '../errors';

/** A file of this name in the store's folder is the user's word that what cannot be read may be given up. */
export const SALVAGE_FILE = 'salvage';

export const storeFailed = (folder: string, what: string) =>
  new CaenError('STORE_FAILED', `The store in ${folder} ${what}`);

export const damaged = (folder: string, sign: string) =>
  storeFailed(
    folder,
    `is damaged: ${sign}. Put a backup in its place. Without a backup, create an empty file named "${SALVAGE_FILE}" in ` +
      'that folder to go on with what can still be read, and check the next serials before you commission a tag.',
  );

const ADVICE: [RegExp, string][] = [
  [/LEVEL_LOCKED/, 'is in use by another Node-RED. Stop that one, or give each its own caenRfidDataDir in settings.js'],
  [
    /ENOSPC|EDQUOT|EFBIG|no space|not enough space|quota|too large/i,
    'cannot grow, as the disk is full. Free some space',
  ],
  [
    /EROFS|EACCES|EPERM|read-only|denied|not permitted/i,
    'cannot be written. Let the user of Node-RED write there, or set caenRfidDataDir in settings.js to another folder',
  ],
];

/** Turns an error of LevelDB or of the file system into STORE_FAILED. */
export function explain(folder: string, error: unknown): CaenError {
  if (hasCode(error, 'STORE_FAILED')) return error;
  const cause = (error as Error).cause ?? error;
  const detail = messageOf(cause);
  const signs = `${(cause as NodeJS.ErrnoException).code} ${detail.replaceAll(folder, '')}`;
  if (cause instanceof SyntaxError || /corruption|ENOENT|no such file|does not exist|ldb: invalid/i.test(signs)) {
    return damaged(folder, detail);
  }
  const advice = ADVICE.find(([pattern]) => pattern.test(signs))?.[1];
  return storeFailed(folder, `${advice ?? 'cannot be used. Check the folder and its disk'} (${detail}).`);
}

/** For `catch`: a file or folder that is not there gives undefined. */
export function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
}

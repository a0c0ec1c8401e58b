// `readBank`: the memory that goes out with each tag.
import { hasCode } from '../../src/errors';
import { TagData } from '../../src/reader/sensors/tag-data';
import { rareWarning } from '../common/warnings';
import type { Context } from './pipeline';

const WARN_EVERY_MS = 600_000;

export function tagDataOf({ reader, node, settings, onClose }: Context): TagData | undefined {
  const { readBank: bank, readAddress: address, readLength: length, lostAfter } = settings;
  if (!bank) return undefined;
  const warn = rareWarning(
    node,
    WARN_EVERY_MS,
    `${reader.name}: A tag does not have bytes ${address} to ${address + length - 1} in its ${bank} bank, or they ` +
      'are locked, so its data is null. Check the memory settings of this node, or filter such tags out.',
  );
  const tried = (error?: unknown) => hasCode(error, 'BAD_TAG_ADDRESS', 'TAG_LOCKED') && warn();
  const data = new TagData(reader, { bank, address, length, lostAfter, tried });
  // After the other steps of the close, one of which may send a last list.
  onClose(() => Promise.resolve().then(() => data.close()));
  return data;
}

import type { Known } from '../common/settings';
import { t } from './dom';
import { shownAs } from './register';

/** The place in a tag that a node reads or writes, in words: "the TID", or "user memory from byte 4". */
export function memoryLabel({ bank }: Known, node: EditorNode): string {
  const memory = t(`memory.${typeof bank === 'string' ? bank : 'any'}`);
  const address = shownAs(node, 'address', '0');
  return address === '0' ? memory : t('memory.from', { memory, address });
}

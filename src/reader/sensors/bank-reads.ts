// One range of memory, read from many tags with one command each.
import { hexOf } from '../../protocol/frames';
import type { Bank } from '../../protocol/names';
import type { Mask } from '../../protocol/request-fields';
import type { TagRead } from '../../tracking/read';
import { isWholeTid } from '../access/census';
import { chooseTag, type Tag } from '../access/choice';
import { readRange } from '../access/read';
import type { Line } from '../link/line';

export interface Range {
  bank: Bank;
  address: number;
  length: number;
}

export interface BankRead {
  data: string;
  /** The tag was named by its EPC alone, so a twin may have answered. */
  byEpc: boolean;
}

export class BankReads {
  /** What the first tag has shown of each link: a mask on the TID that the reader heeds, or that it takes none. */
  private readonly masks = new WeakMap<Line, Mask | undefined>();

  constructor(private readonly range: Range) {}

  async read(line: Line, read: TagRead): Promise<BankRead> {
    const { bank, address, length } = this.range;
    const tag = await this.name(line, read);
    return { data: hexOf(await readRange(line, tag, bank, address, length)), byEpc: !tag.mask };
  }

  private async name(line: Line, { source, epc, tid }: TagRead): Promise<Tag> {
    if (!isWholeTid(tid)) return { source, epc };
    if (!this.masks.has(line)) this.masks.set(line, (await chooseTag({ source, epc, tid }).find(line)).mask);
    const mask = this.masks.get(line);
    return { source, epc, mask: mask && { ...mask, mask: tid } };
  }
}

import { hexOf } from '../protocol/frames';
import type { SimulatedTag } from './tag';

/** Finds tags by TID or by EPC without a search, and follows a tag whose EPC is written. */
export class TagIndex {
  private readonly byTid = new Map<string, SimulatedTag>();
  private readonly byEpc = new Map<string, Set<SimulatedTag>>();

  add(tag: SimulatedTag): void {
    this.byTid.set(hexOf(tag.banks[2]), tag);
    this.file(tag);
    tag.renamed = this.refile;
  }

  delete(tag: SimulatedTag): void {
    this.byTid.delete(hexOf(tag.banks[2]));
    this.unfile(tag, tag.epc);
    tag.renamed = undefined;
  }

  withTid(tid: string): SimulatedTag | undefined {
    return this.byTid.get(tid.toUpperCase());
  }

  withEpc(epc: string): SimulatedTag[] {
    return [...(this.byEpc.get(epc.toUpperCase()) ?? [])];
  }

  private readonly refile = (tag: SimulatedTag, oldEpc: string): void => {
    this.unfile(tag, oldEpc);
    this.file(tag);
  };

  private file(tag: SimulatedTag): void {
    this.byEpc.set(tag.epc, (this.byEpc.get(tag.epc) ?? new Set<SimulatedTag>()).add(tag));
  }

  private unfile(tag: SimulatedTag, epc: string): void {
    const twins = this.byEpc.get(epc);
    twins?.delete(tag);
    if (twins?.size === 0) this.byEpc.delete(epc);
  }
}

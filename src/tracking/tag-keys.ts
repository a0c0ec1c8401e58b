// The one rule for whether two reads are of the same tag: they share an EPC, and their TIDs do not differ.
// Blank tags share an EPC, and a reader misses a TID now and then.
import type { TagRead } from './read';

type Named = Pick<TagRead, 'epc' | 'tid'>;

/** The tags of one EPC: the key of each TID, and the length of the TID that came first. */
interface Twins {
  keys: Map<string, string>;
  digits: number;
}

/** Readers can be set to send more or less of a TID. */
function sameChip({ keys, digits }: Twins, tid: string): string[] {
  if (tid.length === digits) return [];
  return [...keys].filter(([other]) => other.startsWith(tid) || tid.startsWith(other)).map(([, key]) => key);
}

/** Gives each tag a key, which holds until it is released. The first tag of an EPC has the EPC itself. */
export class TagKeys {
  private readonly twins = new Map<string, Twins>();
  private readonly tags = new Map<string, { epc: string; tid: string }>();

  /** Gives undefined for a read that could be of several known tags. It then speaks for none of them. */
  admit({ epc, tid }: Named): string | undefined {
    const twins = this.twins.size > 0 ? this.twins.get(epc) : undefined;
    if (!tid) return !twins ? epc : twins.keys.size === 1 ? twins.keys.values().next().value : undefined;
    const known = twins?.keys.get(tid);
    if (known) return known;
    const alike = twins ? sameChip(twins, tid) : [];
    if (alike.length > 0) return alike.length === 1 ? alike[0] : undefined;

    const key = twins ? `${epc} ${tid}` : epc;
    if (twins) twins.keys.set(tid, key);
    else this.twins.set(epc, { keys: new Map([[tid, key]]), digits: tid.length });
    this.tags.set(key, { epc, tid });
    return key;
  }

  tidOf(key: string): string | undefined {
    return this.tags.get(key)?.tid;
  }

  release(key: string): void {
    const tag = this.tags.get(key);
    if (!tag) return;
    this.tags.delete(key);
    const { keys } = this.twins.get(tag.epc)!;
    keys.delete(tag.tid);
    if (keys.size === 0) this.twins.delete(tag.epc);
  }
}

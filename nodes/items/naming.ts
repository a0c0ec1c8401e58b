// What a node that reads tags adds to each: `text`, `iso`, `gs1` and `item`.
import { identityOf, withIdentity, withIso, type Identified } from '../../src/identity/decode';
import { textOfEpc } from '../../src/identity/plain-text';
import type { Item } from '../../src/tables/entry';
import type { Tagged } from '../../src/tables/lookup';
import type { ItemSource } from './source';
import { tablesInUse, useItems, type Items, type User } from './use';

/** Those of running nodes. The sidebar names a reader's tags as its nodes do. */
const namers = new Set<Namer>();

export class Namer {
  readonly items?: Items;

  constructor(
    user: User,
    readonly reader: object,
    readonly text: boolean,
  ) {
    this.items = useItems(user);
    namers.add(this);
    user.onClose(() => namers.delete(this));
  }

  /** The text comes first, because a read that has one is no GS1 EPC. */
  name<Tag extends Tagged & { item?: Item }>(tag: Tag, gs1: boolean): Tag {
    if (this.text) addText(tag);
    if (gs1) withIdentity(tag);
    else if (tag.pc) withIso(tag);
    return this.items ? this.items.name(tag) : tag;
  }

  get ready(): boolean {
    return this.items?.ready ?? true;
  }

  /** At once, unless the table is still being read. */
  whenReady(step: () => void): void {
    if (this.items) this.items.whenReady(step);
    else step();
  }
}

function addText(tag: Identified): void {
  const text = textOfEpc(tag.epc);
  if (text !== undefined) tag.text = text;
}

/** What the sidebar shows for the tags of a reader. The tables of the reader's own nodes come before any other. */
export function captionsFor(reader: object): (tag: Tagged) => { identity?: string; name?: string } {
  const own = [...namers].filter((namer) => namer.reader === reader);
  const sources = new Set<ItemSource>([...own.flatMap(({ items }) => items?.source ?? []), ...tablesInUse()]);
  const isText = own.some(({ text }) => text);
  return ({ epc, pc, tid }) => {
    const tag: Tagged = withIso({ epc, pc, tid });
    if (isText) addText(tag);
    const gs1 = identityOf(tag);
    let name;
    for (const { table } of sources) name ??= table?.labelOf(tag);
    return { identity: tag.iso?.text ?? tag.text ?? tag.iso?.uri ?? gs1?.elementString ?? gs1?.uri, name };
  };
}

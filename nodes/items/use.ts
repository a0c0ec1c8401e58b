// How a node uses the table that its setting `items` refers to.
import type { Node } from 'node-red';
import { invalid, type CaenError } from '../../src/errors';
import type { Expected, Item } from '../../src/tables/entry';
import type { Tagged, TagKeys } from '../../src/tables/lookup';
import type { Context } from '../common/node';
import type { Table } from '../common/settings';
import type { ItemSource } from './source';

export type ItemsNode = Node & { source: ItemSource };

export type User = Pick<Context<Table>, 'RED' | 'node' | 'config' | 'status' | 'onClose'>;

const running = new Set<Items>();

export const tablesInUse = () => [...running].map(({ source }) => source);

const NO_ENTRIES: readonly Expected[] = [];

export class Items {
  private waiting: (() => void)[] = [];
  private readonly listeners: (() => void)[] = [];

  constructor(
    readonly source: ItemSource,
    private readonly user: User,
  ) {
    running.add(this);
    source.on('settled', this.onSettled);
    // Catch nodes are there once the whole flow has started.
    const first = source.error && setImmediate(() => this.showError());
    user.onClose(() => {
      running.delete(this);
      source.off('settled', this.onSettled);
      clearImmediate(first);
      this.release();
    });
  }

  /** Each has its row as `item`. They are the table's own: copy what goes into a message. */
  get entries(): readonly Expected[] {
    return this.source.table?.entries ?? NO_ENTRIES;
  }

  /** Whether the first attempt to read the table is over. */
  get ready(): boolean {
    return this.source.ready;
  }

  /** Why the newest table was not taken. The one before it is still in use. */
  get error(): CaenError | undefined {
    return this.source.error;
  }

  /** The entries as a list of what is expected. Throws if there is no table, or if its quantities are unclear. */
  list(): readonly Expected[] {
    if (!this.source.table) throw this.error ?? invalid('The table of items is still being read.');
    return this.source.table.list();
  }

  /** A copy of the tag's row. */
  itemOf(tag: Tagged): Item | undefined {
    return this.source.table?.itemOf(tag);
  }

  itemOfKeys(keys: TagKeys): Item | undefined {
    return this.source.table?.itemOfKeys(keys);
  }

  /** Gives the tag its row as `item`, if it has one. */
  name<Tag extends Tagged & { item?: Item }>(tag: Tag): Tag {
    const item = this.itemOf(tag);
    if (item) tag.item = item;
    return tag;
  }

  /** After each table that is read from a file. */
  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** At once, or in turn when the first attempt to read the file is over, so that the first tags have their names too. */
  whenReady(step: () => void): void {
    if (this.source.ready) step();
    else this.waiting.push(step);
  }

  private readonly onSettled = (changed: boolean): void => {
    this.showError();
    if (changed) for (const listener of this.listeners) this.guarded(listener);
    this.release();
  };

  private release(): void {
    for (const step of this.waiting.splice(0)) this.guarded(step);
  }

  /** The fault of one node must not look like a fault of the table to all the others. */
  private guarded(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.user.node.error(error, {});
    }
  }

  private showError(): void {
    const { node, status } = this.user;
    status.setNotice(this.error && 'check the items');
    if (this.error) node.error(this.error, {});
  }
}

/** Gives undefined where the setting is blank. */
export function useItems(user: User): Items | undefined {
  const id = user.config.items;
  if (!id) return;
  const node = user.RED.nodes.getNode(id as string) as ItemsNode | null;
  if (node?.type !== 'caen-items')
    throw invalid('items names a table that is missing or disabled. Open the node and choose a table, or none.');
  return new Items(node.source, user);
}

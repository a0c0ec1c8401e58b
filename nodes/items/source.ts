// The table of one caen-items node, kept current.
import { EventEmitter } from 'node:events';
import type { NodeAPI } from 'node-red';
import { CaenError, invalid, messageOf } from '../../src/errors';
import { ItemTable } from '../../src/tables/items';
import { loadTable, readTable } from '../../src/tables/table';
import { pathOf } from '../common/paths';
import { readSettings, type Known, type Values } from '../common/settings';
import { bytesOf, stampOf } from './file';
import { settings } from './settings';

type Settings = Values<typeof settings>;

/** A file is polled, because a network share sends no notice of a change. */
const POLL_MS = 500;
/** Nodes hold their messages until the file has been read, and a share that is down may never answer. */
const FIRST_READ_MS = 20_000;

function pastedTable({ table, quantityColumn }: Settings): ItemTable {
  if (table === undefined) throw invalid('table is missing. Paste a table, or give the path of a file.');
  return ItemTable.of('table', readTable('table', table, { quantityColumn, forNames: true }));
}

async function fileTable(path: string, bytes: Buffer, { quantityColumn, codePage }: Settings): Promise<ItemTable> {
  return ItemTable.inSlices(path, await loadTable(path, bytes, { quantityColumn, codePage, forNames: true }));
}

export async function tableOnce(RED: NodeAPI, values: Settings): Promise<ItemTable> {
  const path = values.file && pathOf(RED, values.file);
  return path ? fileTable(path, await bytesOf(path), values) : pastedTable(values);
}

/** The last good table of a file, which outlives a deploy. */
export interface Kept {
  origin?: string;
  stamp?: string;
  table?: ItemTable;
}

export class ItemSource extends EventEmitter<{ settled: [changed: boolean] }> {
  /** The last good one. */
  table?: ItemTable;
  /** Why the newest table was not taken. */
  error?: CaenError;
  /** Whether the first attempt to read the table is over. */
  ready = false;
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(
    RED: NodeAPI,
    private readonly config: Known,
    private readonly kept: Kept,
  ) {
    super();
    this.setMaxListeners(0);
    try {
      const values = readSettings(settings, config);
      if (values.file) void this.follow(pathOf(RED, values.file), values);
      else this.settle(pastedTable(values));
    } catch (error) {
      this.fail(error);
    }
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private async follow(path: string, values: Settings): Promise<void> {
    const { kept } = this;
    const origin = JSON.stringify([path, values.quantityColumn, values.codePage]);
    if (kept.origin !== origin) Object.assign(kept, { origin, stamp: undefined, table: undefined });
    this.table = kept.table;
    const late = invalid(`${path} has not been read after ${FIRST_READ_MS / 1000} s. It is used as soon as it has.`);
    setTimeout(() => this.ready || this.fail(late), FIRST_READ_MS).unref();
    let stamp = await stampOf(path);
    let tried: string | undefined;
    for (let before = stamp; !this.closed; [before, stamp] = [stamp, await stampOf(path)]) {
      // A file that is still being written would give half a table, so it must have been the same for one poll.
      if (stamp === before && stamp !== tried) tried = await this.attempt(path, values, stamp);
      await new Promise((resolve) => (this.timer = setTimeout(resolve, POLL_MS).unref()));
    }
  }

  /** Gives the stamp, unless the attempt is worth repeating on the same file. */
  private async attempt(path: string, values: Settings, stamp: string): Promise<string | undefined> {
    const { kept } = this;
    let wasRead = false;
    try {
      let table = kept.stamp === stamp ? kept.table : undefined;
      if (!table) {
        const bytes = await bytesOf(path);
        if ((await stampOf(path)) !== stamp) return;
        wasRead = true;
        table = await fileTable(path, bytes, values);
      }
      if (!this.closed) this.settle(Object.assign(kept, { stamp, table }).table);
      return stamp;
    } catch (error) {
      this.fail(error);
      // A lock or a share that is down can end without any change to the file.
      return wasRead ? stamp : undefined;
    }
  }

  private settle(table: ItemTable): void {
    Object.assign(this, { table, error: undefined, ready: true });
    this.emit('settled', true);
  }

  private fail(thrown: unknown): void {
    const name = typeof this.config.name === 'string' && this.config.name ? this.config.name : 'Items';
    const message = `${name}: ${messageOf(thrown)}${this.table ? ' The last good table stays in use.' : ''}`;
    if (this.closed || message === this.error?.message) return;
    this.error = new CaenError(thrown instanceof CaenError ? thrown.code : 'INTERNAL_ERROR', message);
    this.ready = true;
    this.emit('settled', false);
  }
}

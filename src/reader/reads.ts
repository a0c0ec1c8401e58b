// From records to reads: each is given its time, counted, and shown to whoever listens to all reads of the Reader.
import { messageOf } from '../errors';
import { ALL_PARTS } from '../protocol/attributes';
import type { TagRecord } from '../protocol/records';
import { now } from '../time';
import type { TagRead } from '../tracking/read';
import type { ReaderCore } from './core';
import { inventoryRequest, partFlags, toRead, type InventoryOptions } from './inventory';
import type { Line } from './link/line';

export class Reads {
  /** The host's clock when the chunk at hand came. */
  private time = 0;
  private tapped = false;

  constructor(private readonly reader: ReaderCore) {}

  /** A chunk of bytes has come. What is the same for all its records is looked up once. */
  heard(): void {
    this.time = Date.now();
    this.tapped = this.reader.listenerCount('read') > 0;
  }

  count(record: TagRecord, source: string): void {
    const { reader } = this;
    reader.counters.reads++;
    if (this.tapped)
      reader.guarded(() => reader.emit('read', toRead(record, ALL_PARTS, reader.name, source, this.time)));
  }

  /** Gives the function that hands each record of a stream to `onRead`. */
  handler(flags: number, onRead: (read: TagRead) => void): (record: TagRecord, source: string) => void {
    const { reader } = this;
    return (record, source) => {
      try {
        onRead(toRead(record, flags, reader.name, source, this.time));
      } catch (error) {
        reader.warn(`A handler of reads failed: ${messageOf(error)}`);
      }
    };
  }

  /** Checks the options now, and gives the work of one round. `listened` is how long the reader took over it. */
  planRound(options: InventoryOptions): (line: Line) => Promise<{ reads: TagRead[]; listened: number }> {
    const flags = partFlags(options);
    const source = inventoryRequest(options, flags).values.source as string;
    return async (line) => {
      const started = now();
      const records = (await line.round(options)).filter((record) => record.id !== '');
      const listened = now() - started;
      for (const record of records) this.count(record, source);
      return { reads: records.map((record) => toRead(record, flags, this.reader.name, source, this.time)), listened };
    };
  }
}

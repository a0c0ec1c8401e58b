// The bytes of one test, for the report.
import { hexOf } from '../../protocol/frames';

/** Of each request and each reply. It is enough for several tag records, and keeps the report small. */
const SHOWN_BYTES = 512;

export class Transcript {
  private readonly turns: { direction: string; chunks: Buffer[] }[] = [];

  readonly add = (direction: string, bytes: Buffer): void => {
    if (direction === '>' || this.turns.at(-1)?.direction !== direction) this.turns.push({ direction, chunks: [] });
    this.turns.at(-1)!.chunks.push(Buffer.from(bytes));
  };

  readonly received = (): Buffer =>
    Buffer.concat(this.turns.flatMap(({ direction, chunks }) => (direction === '<' ? chunks : [])));

  get lines(): string[] {
    return this.turns.map(({ direction, chunks }) => {
      const bytes = Buffer.concat(chunks);
      const more = bytes.length > SHOWN_BYTES ? ` and ${bytes.length - SHOWN_BYTES} more bytes` : '';
      return `${direction} ${hexOf(bytes.subarray(0, SHOWN_BYTES))}${more}`;
    });
  }
}

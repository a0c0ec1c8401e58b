// Cuts what a client sends into frames and aborts.
import { ABORT, decodeFrame, HEADER_SIZE, REQUEST, u16, VENDOR, type Frame } from '../protocol/frames';

export class RequestSplitter {
  private rest: Buffer = Buffer.alloc(0);

  /** Bytes that begin neither are dropped. */
  *push(chunk: Buffer): Generator<Frame | 'abort'> {
    this.rest = Buffer.concat([this.rest, chunk]);
    while (this.rest.length > 0) {
      const { rest } = this;
      let size = 1;
      if (rest[0] === REQUEST >> 8) {
        if (rest.length < HEADER_SIZE) return;
        if (u16(rest, 0) === REQUEST && rest.readUInt32BE(4) === VENDOR) size = Math.max(u16(rest, 8), 1);
        if (rest.length < size) return;
      }
      this.rest = rest.subarray(size);
      const item = rest[0] === ABORT ? 'abort' : size > HEADER_SIZE && decodeFrame(rest.subarray(0, size));
      if (item) yield item;
    }
  }
}

import { Attribute } from './attributes';

export const REQUEST = 0x8001;
export const REPLY = 0x0001;
export const VENDOR = 0x00005358;
export const HEADER_SIZE = 10;
export const AVP_HEADER_SIZE = 6;
/** The one byte that stops a continuous inventory. */
export const ABORT = 0xab;

export interface Avp {
  type: number;
  value: Buffer;
}

export interface Frame {
  id: number;
  /** The CommandName. A failed reply may have none. */
  command: number | undefined;
  /** The ResultCode, where the frame has one. */
  result: number | undefined;
  /** Everything else, in order. */
  avps: Avp[];
}

export function numberAvp(type: number, size: number, number: number): Avp {
  const value = Buffer.allocUnsafe(size);
  value.writeUIntBE(number, 0, size);
  return { type, value };
}

export const stringAvp = (type: number, text: string): Avp => ({ type, value: Buffer.from(`${text}\0`, 'latin1') });
export const hexAvp = (type: number, hex: string): Avp => ({ type, value: Buffer.from(hex, 'hex') });
export const resultAvp = (result: number) => numberAvp(Attribute.ResultCode, 2, result);

export function stringOf(value: Buffer): string {
  const end = value.indexOf(0);
  return value.toString('latin1', 0, end < 0 ? value.length : end);
}

const HEX_PAIRS = new Uint16Array(
  Uint8Array.from({ length: 512 }, (_, i) => '0123456789ABCDEF'.charCodeAt(i % 2 ? (i >> 1) & 15 : i >> 5)).buffer,
);
const pairs = new Uint16Array(128);
/** Made on first use, because the editor loads this file and has no Buffer. */
let pairBytes: Buffer | undefined;

/** Upper-case hex in one step: this runs for every read. */
export function hexOf(bytes: Buffer, start = 0, end = bytes.length): string {
  if (end - start > pairs.length) return bytes.toString('hex', start, end).toUpperCase();
  for (let i = start; i < end; i++) pairs[i - start] = HEX_PAIRS[bytes[i]!]!;
  return (pairBytes ??= Buffer.from(pairs.buffer)).toString('latin1', 0, (end - start) * 2);
}

export const u16 = (bytes: Buffer, at: number) => (bytes[at]! << 8) | bytes[at + 1]!;

export const sizeOf = (avps: readonly Avp[]) => avps.reduce((sum, avp) => sum + AVP_HEADER_SIZE + avp.value.length, 0);

/** AVPs end to end, after `offset` bytes that the caller fills. */
export function encodeAvps(avps: readonly Avp[], offset = 0): Buffer {
  const bytes = Buffer.allocUnsafe(offset + sizeOf(avps));
  for (const { type, value } of avps) {
    bytes.writeUInt16BE(0, offset);
    bytes.writeUInt16BE(AVP_HEADER_SIZE + value.length, offset + 2);
    bytes.writeUInt16BE(type, offset + 4);
    bytes.set(value, offset + AVP_HEADER_SIZE);
    offset += AVP_HEADER_SIZE + value.length;
  }
  return bytes;
}

export function encodeFrame(
  kind: number,
  id: number,
  command: number,
  avps: readonly Avp[],
  openEnded = false,
): Buffer {
  const bytes = encodeAvps([numberAvp(Attribute.CommandName, 2, command), ...avps], HEADER_SIZE);
  bytes.writeUInt16BE(kind, 0);
  bytes.writeUInt16BE(id, 2);
  bytes.writeUInt32BE(VENDOR, 4);
  bytes.writeUInt16BE(openEnded ? 0 : bytes.length, 8);
  return bytes;
}

/** Decodes one whole frame, header included. Gives undefined unless its AVPs fill it exactly. */
export function decodeFrame(bytes: Buffer): Frame | undefined {
  const avps: Avp[] = [];
  for (let at = HEADER_SIZE; at < bytes.length;) {
    const size = u16(bytes, at + 2);
    if (size < AVP_HEADER_SIZE || at + size > bytes.length) return;
    avps.push({ type: u16(bytes, at + 4), value: bytes.subarray(at + AVP_HEADER_SIZE, at + size) });
    at += size;
  }
  const take = (type: number) => {
    const index = avps.findIndex((avp) => avp.type === type && avp.value.length === 2);
    return index < 0 ? undefined : u16(avps.splice(index, 1)[0]!.value, 0);
  };
  const frame = { id: u16(bytes, 2), command: take(Attribute.CommandName), result: take(Attribute.ResultCode), avps };
  return frame.command === undefined && frame.result === undefined ? undefined : frame;
}

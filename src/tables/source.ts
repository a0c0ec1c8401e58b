// What can be given as a table. The editor runs this file, so it only tells the kind and parses nothing.
import { isRecord, type Input } from '../input';

export const tableSource: Input<string | Uint8Array | unknown[]> = {
  kind: 'other',
  needs: 'an array, a file as a Buffer, or text with an EPC, a URI, an SSCC or a GTIN and its quantity on each line',
  parse(value) {
    if (typeof value === 'string' || value instanceof Uint8Array || Array.isArray(value)) return value;
    // This is what becomes of a Buffer that has been through JSON.
    if (isRecord(value) && value.type === 'Buffer' && Array.isArray(value.data)) return Uint8Array.from(value.data);
  },
};

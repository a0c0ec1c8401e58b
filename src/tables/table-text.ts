// Text that was pasted or saved from a spreadsheet, as rows of cells.

export function textOfBytes(bytes: Uint8Array): string {
  const bigEndian = bytes[0] === 0xfe || (bytes.length > 1 && bytes[0] === 0);
  const encoding = bigEndian ? 'utf-16be' : bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

export interface Row {
  line: number;
  cells: string[];
}

/** Rows with nothing in them are left out. */
export function rowsOf(pasted: string): Row[] {
  const text = pasted
    .normalize('NFKC')
    .replace(/\r\n?/g, '\n')
    .replace(/[\ufeff\u200b]/g, '')
    .replaceAll('\u001a', '');
  const unquoted = text.replace(/"[^"]*"/g, '');
  const lines = unquoted.split('\n');
  // A serial in a URI may hold a comma or a semicolon, but not on most lines.
  const uses = (mark: string) => lines.filter((line) => line.replace(/urn:epc:\S*[^\s,;]$/i, '').includes(mark)).length;
  const mark = ['\t', ';', '|', ','].reduce((best, each) => (uses(each) > uses(best) ? each : best));
  const afterUri = /urn:epc:\S*[,;](\d{0,6}|urn:.*)$/im.exec(unquoted)?.[0].match(/[,;]/g)?.at(-1);
  const separator = uses(mark) > 0 ? mark : (afterUri ?? '\t');
  const cell = new RegExp(` *(?:=?"((?:[^"]|"")*)" *|([^${separator}\\n]*))([${separator}\\n]|$)`, 'gy');

  const rows: Row[] = [{ line: 1, cells: [] }];
  let line = 1;
  for (const [whole, quoted, bare = '', end] of text.matchAll(cell)) {
    // Spreadsheets keep leading zeros by writing '0614141 or ="0614141".
    rows.at(-1)!.cells.push((quoted?.replaceAll('""', '"') ?? bare).trim().replace(/^'|^="(.*)"$/, '$1'));
    line += whole.split('\n').length - 1;
    if (end === '') break;
    if (end === '\n') rows.push({ line, cells: [] });
  }
  return rows.filter(({ cells }) => cells.some((each) => each !== ''));
}

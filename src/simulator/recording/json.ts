// JSON lines. A file node may also save lists, or leave out the line ends, so this looks for each object by its braces.
import { badLine, LINE_FORMS, type Line } from './entry';

const MAX_OBJECT_SIZE = 16_000_000;
const BETWEEN_OBJECTS = ' \t\r\n,[]';
const BROKEN = 'It is not whole JSON. Mend the line, or delete it.';
const BARE_LEVEL = `${LINE_FORMS} For a pin, put a change node before the file node, as the example "Record and replay" does.`;

function parsed(line: number, text: string): Line {
  try {
    return { line, value: JSON.parse(text) as unknown };
  } catch {
    throw badLine(line, BROKEN);
  }
}

export async function* jsonLines(chunks: AsyncIterable<string>): AsyncGenerator<Line> {
  let [line, firstLine, depth] = [1, 1, 0];
  let [inString, escaped] = [false, false];
  let [begun, last] = ['', ''];
  for await (const chunk of chunks) {
    let start = 0;
    for (let at = 0; at < chunk.length; last = chunk[at++]!) {
      const char = chunk[at]!;
      if (char === '\r' || char === '\n') {
        if (inString) throw badLine(firstLine, BROKEN);
        if (char === '\r' || last !== '\r') line++;
      } else if (inString) {
        inString = escaped || char !== '"';
        escaped = !escaped && char === '\\';
      } else if (char === '{') {
        if (depth++ === 0) [start, firstLine] = [at, line];
      } else if (depth === 0) {
        if (!BETWEEN_OBJECTS.includes(char)) throw badLine(line, 'tf'.includes(char) ? BARE_LEVEL : LINE_FORMS);
      } else if (char === '"') {
        inString = true;
      } else if (char === '}' && --depth === 0) {
        yield parsed(firstLine, begun + chunk.slice(start, at + 1));
        begun = '';
      }
    }
    if (depth > 0) begun += chunk.slice(start);
    if (begun.length > MAX_OBJECT_SIZE) break;
  }
  if (depth > 0) throw badLine(firstLine, BROKEN);
}

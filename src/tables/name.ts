import type { Item } from './entry';
import { keyKindOf, wordsOf } from './headers';

/** From the most likely to the least, in English, Italian and German. */
const NAME_HEADERS = [
  /\b(name|nome|bezeichnung)\b/,
  /\b(description|descrizione|beschreibung|title)\b/,
  /\b(item|product|article|asset|tool|articolo|prodotto|artikel)\b/,
];

/** What people call the thing in a row: its name or description, or else its first cell of words. */
export function nameIn(item: Item | undefined): string | undefined {
  const cells = Object.entries(item ?? {})
    .map(([header, cell]) => ({
      words: wordsOf(header),
      text: typeof cell === 'string' || typeof cell === 'number' ? String(cell) : '',
    }))
    .filter(({ words, text }) => text !== '' && !keyKindOf(words));
  const byHeader = NAME_HEADERS.flatMap((header) => cells.filter(({ words }) => header.test(words)));
  return (byHeader[0] ?? cells.find(({ text }) => /\p{L}{2}/u.test(text)))?.text;
}

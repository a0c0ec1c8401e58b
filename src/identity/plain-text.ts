// An EPC that holds plain ASCII, a byte for each character. Nothing marks it, so the user has to say that it is text.

/** Gives undefined unless every byte is printable, apart from the zero bytes that fill it up. */
export function textOfEpc(hex: string): string | undefined {
  let end = hex.length;
  while (hex.endsWith('00', end) || hex.endsWith('20', end)) end -= 2;
  let text = '';
  for (let i = 0; i < end; i += 2) {
    const code = parseInt(hex.slice(i, i + 2), 16);
    if (!(code >= 0x20 && code <= 0x7e)) return;
    text += String.fromCharCode(code);
  }
  return text || undefined;
}

/** `text` is ASCII. The hex is filled up to a whole word. */
export function epcOfText(text: string): string {
  const hex = [...text].map((char) => char.charCodeAt(0).toString(16).toUpperCase()).join('');
  return hex.length % 4 ? `${hex}00` : hex;
}

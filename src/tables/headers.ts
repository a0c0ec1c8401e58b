// The words that people put at the top of their columns, in the languages of our users' ERPs.
import { plain } from './cells';

/** Lower case, without accents, and with spaces between the words of `qtyShipped` or `tag_id`. */
export const wordsOf = (header: unknown) =>
  plain(header)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/([a-z]{2})([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[_\s]+/g, ' ')
    .trim();

/** It must have one of these as a whole word. A `*` stands for any letters. */
const anyOf = (words: string) =>
  new RegExp(`(?<![a-z])(${words.trim().replaceAll('*', '[a-z]*').split(/\s+/).join('|')})(?![a-z])`);

/** The columns that say which tag a row is about. */
export const KEY_HEADERS = {
  text: /^(epc|tag) (as )?(text|ascii)$/,
  tid: anyOf('tid'),
  epc: anyOf('epcs? uri urn taguri sgtin'),
  sscc: anyOf('sscc nve'),
  gtin: anyOf('gtin ean upc barcode bar.code'),
  tag: anyOf('tags? tagid rfid link element.string'),
};
export type KeyKind = keyof typeof KEY_HEADERS;

/** "Tag name" and "EPC type" are about a key, and hold none. */
const ABOUT_A_KEY = anyOf('name nome type tipo descr* status count colou?r scheme length');

export function keyKindOf(words: string): KeyKind | undefined {
  if (ABOUT_A_KEY.test(words)) return;
  const kinds = (Object.keys(KEY_HEADERS) as KeyKind[]).filter((kind) => KEY_HEADERS[kind].test(words));
  // "EPC / GTIN" may hold either.
  return kinds[0] === 'epc' && (kinds.includes('gtin') || kinds.includes('sscc')) ? 'tag' : kinds[0];
}

/** No data row has a cell that is just this. */
export const BARE_KEY_HEADER = /^((epc|uri|urn|sscc|gtin|ean|upc|tid|barcode)( code| number| hex)?|tag id)\W*\d*$/;

export const SERIAL = anyOf('serial[ei]? serialn* s/n sn seriennummer seriennr d[ei].serie matricola');

const QUANTITY = anyOf(String.raw`
  qty* qnty quant* q\.?\s?t[a-z']? count pcs pieces pezzi cases *menge *anzahl stuck stuckzahl stk
  cantidad cant aantal antal ilosc qtde?`);

/** Beside a word for the quantity itself, these count something else, such as the packages. */
const LESSER_QUANTITY = anyOf(String.raw`cartons colli units unidades (number|no\.?|nr\.?).of`);

/** Whole headers that stand over a quantity, if they stand over numbers. */
const LIKELY_QUANTITY =
  /^((store|shop|warehouse|shelf) stock|stock|(lager)?bestand|giacenza|on hand|amount|ordered|shipped|delivered|expected|total number|(qty|quantity)\W+value\W*)$/;

/** A measure of something else, even beside a word for a quantity, as in "Qty per case" or "Price / pcs". */
const NEVER_QUANTITY = anyOf(`
  per pro uom measure *einheit price* prezz* *preis* prix precio prijs cost* value valore wert importo eur usd gbp chf
  weight peso *gewicht poids kg lbs? size taglia gro(ss|ß)e taille talla volume* length width height`);

/** Plainly something else, unless the header has a word for a quantity too. */
const SOMETHING_ELSE = anyOf(String.raw`
  line lines riga zeile ligne linea row pos posi* index seq* id sku plu code codice cod ref* rif art articolo artikel* article
  model* style material* part lot lotto batch charge date data datum year anno jahr week month day time expiry scadenza
  vat iva mwst tax discount sconto rabatt percent msrp rrp retail net gross netto lordo brutto depth mm cm ml unit
  descr* desc name nome bezeichnung designation colou?r colore farbe brand category note* comment* status version season country origin age
  shelf bin aisle rack location zone room floor door dock gate store warehouse magazzino lager lagerort site antenna rssi
  priority temperature rating plant dept department
  customer supplier vendor po invoice phone zip [a-z]+nummer [a-z]+nr [a-z]+.(number|no|nr|num)`);

/** What lines are numbered under. Further right, "Number" may well be a quantity. */
const COUNTER = /^(#|n|no|nr|n°|num|number|item|s\.? ?no)\.?$/;

export const isQuantity = (words: string) => QUANTITY.test(words) && !NEVER_QUANTITY.test(words);
export const isLesserQuantity = (words: string) => LESSER_QUANTITY.test(words) && !NEVER_QUANTITY.test(words);
export const isLikelyQuantity = (words: string) => LIKELY_QUANTITY.test(words);

export const isMeasure = (words: string) => NEVER_QUANTITY.test(words) || /[€$£%]/.test(words);

export const isSomethingElse = (words: string, isLeftOfKey: boolean) =>
  isMeasure(words) || SOMETHING_ELSE.test(words) || (isLeftOfKey && COUNTER.test(words));

// A result as an EPCIS 2.0 event, or the reason why it gives none.
import { createHash } from 'node:crypto';
import { invalid } from '../errors';
import { decodeEpc } from '../identity/decode';
import { encodeEpc } from '../identity/encode';
import { percent } from '../identity/gs1-text';
import { uriOf } from './inputs';
import { plainLink, thingOf, type Named } from './names';
import { resultOf, type Reason, type Result } from './result';
import { fullDate, offsetAt } from './time';
import { CUSTOMS, type Custom } from './vocabulary';

/** Each is in its proper form already: a place is a URI. */
export interface EventOptions {
  readPoint?: string;
  bizLocation?: string;
  bizStep?: string;
  disposition?: string;
  bizStepIn?: string;
  dispositionIn?: string;
  parentID?: string;
  zones?: Map<string, string>;
  timeZone?: string;
  unknownTags?: 'raw' | 'omit';
  bizTransaction?: string;
  bizTransactionType?: string;
  issuerGln?: string;
  sourceLocation?: string;
  destinationLocation?: string;
  lotNumber?: string;
  itemExpirationDate?: string;
  allowEmpty?: boolean;
  allowUnknownDirection?: boolean;
  allowInterrupted?: boolean;
  allowDoubtful?: boolean;
}

export type EpcisEvent = Record<string, unknown>;

export interface Outcome {
  event?: EpcisEvent;
  reason?: Reason;
  /** How many tags have no identity and are not in the event. */
  leftOut: number;
}

const CONTEXT = 'https://ref.gs1.org/standards/epcis/2.0.0/epcis-context.jsonld';
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** Chosen at random once. Changing it would change the IDs of events. */
const NAMESPACE = Buffer.from('7c0e4f6a52b94d1e8a3f19d6c5e2b870', 'hex');

/** The UUID of version 5 for a name. */
function uuidOf(name: string): string {
  const bytes = createHash('sha1').update(NAMESPACE).update(name).digest();
  bytes[6] = (bytes[6]! & 0x0f) | 0x50;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return bytes.toString('hex', 0, 16).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** One pass may be reported as packing and as shipping. With one ID, a repository would take the second for a repeat. */
const eventId = ({ id, step }: Result, bizStep?: string) =>
  `urn:uuid:${bizStep === step && UUID.test(id) ? id.toLowerCase() : uuidOf(`${id} ${bizStep ?? ''}`)}`;

/** The tags of an event, or what is wrong with them. With no pallet among them, or several, none is guessed. */
function tagFields(tags: Named[], custom: Custom, { parentID, allowEmpty }: EventOptions): EpcisEvent | Reason {
  if (tags.length === 0 && !(allowEmpty && !custom.aggregation)) return 'empty';
  if (!custom.aggregation) return { epcList: tags.map(({ uri }) => uri) };
  const pallets = tags.filter(({ gs1 }) => gs1?.sscc);
  if (!parentID && pallets.length !== 1) return pallets.length === 0 ? 'noPallet' : 'severalPallets';
  const given = parentID?.startsWith('urn:epc:id:sscc:') ? plainLink(decodeEpc(encodeEpc(parentID))!) : parentID;
  const parent = given ? tags.find((tag) => tag.uri === given || thingOf(tag) === given) : pallets[0];
  const childEPCs = tags.filter((tag) => tag !== parent).map(({ uri }) => uri);
  // Unpacking with no children frees them all, which a pallet whose cases were not read must not do unasked.
  if (childEPCs.length === 0 && !(allowEmpty && custom.action === 'DELETE')) return 'empty';
  return { parentID: parent?.uri ?? parentID, ...(childEPCs.length > 0 && { childEPCs }) };
}

function transactionOf({ bizTransaction, bizTransactionType: type = 'desadv', issuerGln }: EventOptions) {
  if (bizTransaction === undefined) return;
  const uri = uriOf(bizTransaction);
  if (uri) return [{ type, bizTransaction: uri }];
  if (!issuerGln)
    throw invalid('issuerGln is missing. A bizTransaction that is no URI needs the GLN of who issued it.');
  const number = encodeURIComponent(bizTransaction).replace(/~/g, percent);
  return [{ type, bizTransaction: `urn:epcglobal:cbv:bt:${issuerGln}:${number}` }];
}

/** Lot and expiry apply to every tag of the event, so those of the tags count only if all agree. */
function masterData(tags: Named[], time: number, options: EventOptions) {
  const shared = (name: 'lot' | 'expiry') => {
    const values = new Set(tags.map(({ gs1 }) => gs1?.[name]));
    return values.size === 1 ? [...values][0] : undefined;
  };
  const lot = shared('lot') ?? options.lotNumber;
  const short = shared('expiry');
  const expiry = short ? fullDate(short, time) : options.itemExpirationDate;
  if (lot ?? expiry)
    return { ...(lot && { 'cbvmda:lotNumber': lot }), ...(expiry && { 'cbvmda:itemExpirationDate': expiry }) };
}

function placesOf({ zone }: Result, { readPoint, bizLocation, zones }: EventOptions) {
  if (zone === undefined) return { readPoint, bizLocation };
  const place = zones?.get(zone);
  if (place) return { readPoint: readPoint ?? place, bizLocation: place };
  // Without a place for each zone, one place for them all is the most that can be said.
  if (zones?.size || !(bizLocation ?? readPoint)) {
    throw invalid(`The zone ${JSON.stringify(zone)} has no place. Add a line for it to zones, with a GLN or a URI.`);
  }
  return { readPoint, bizLocation };
}

export function eventOf(payload: unknown, options: EventOptions = {}): Outcome {
  const result = resultOf(payload);
  const ownStep = result.isInbound ? options.bizStepIn : undefined;
  const bizStep = ownStep ?? options.bizStep ?? result.step;
  const custom = CUSTOMS[bizStep ?? ''] ?? {};
  const ownDisposition = result.isInbound ? options.dispositionIn : undefined;
  const disposition = ownDisposition ?? (ownStep ? undefined : options.disposition) ?? custom.disposition;
  // Two EPCs can stand for one thing, as when they differ in the filter value alone.
  const all = [...new Map(result.tags.map((tag) => [thingOf(tag), tag])).values()];
  const tags = options.unknownTags === 'omit' ? all.filter(({ isRaw }) => !isRaw) : all;
  const leftOut = all.length - tags.length;

  const allowed: Partial<Record<Reason, boolean>> = {
    interrupted: options.allowInterrupted,
    unknownDirection: options.allowUnknownDirection || custom.aggregation,
    doubtful: options.allowDoubtful,
  };
  const things = result.readings?.length === 0 ? 'empty' : tagFields(tags, custom, options);
  const doubt = result.doubts.find((each) => !allowed[each]);
  // An empty pass has no direction either, and its emptiness says more.
  if (typeof things === 'string') return { reason: doubt && doubt !== 'unknownDirection' ? doubt : things, leftOut };
  if (doubt) return { reason: doubt, leftOut };

  // A step of the user's own says nothing of the action, and a commissioning still gives an identity.
  const action = custom.action ?? (result.step === 'commissioning' && bizStep?.includes(':') ? 'ADD' : 'OBSERVE');
  const { readPoint, bizLocation } = placesOf(result, options);
  const { sourceLocation: source, destinationLocation: destination } = options;
  const event = {
    eventID: eventId(result, bizStep),
    type: custom.aggregation ? 'AggregationEvent' : 'ObjectEvent',
    eventTime: new Date(result.time).toISOString(),
    eventTimeZoneOffset: offsetAt(result.time, options.timeZone),
    ...things,
    action,
    bizStep,
    disposition,
    readPoint: readPoint && { id: readPoint },
    bizLocation: bizLocation && !custom.leaves && disposition !== 'in_transit' && { id: bizLocation },
    bizTransactionList: transactionOf(options),
    sourceList: source && [{ type: 'location', source }],
    destinationList: destination && [{ type: 'location', destination }],
    ilmd: action === 'ADD' && !custom.aggregation && masterData(tags, result.time, options),
    sensorElementList: result.readings,
  };
  return { event: Object.fromEntries(Object.entries(event).filter(([, value]) => value)), leftOut };
}

/** For `POST /events`. */
export const alone = (event: EpcisEvent) => ({ '@context': [CONTEXT], ...event });

/** For `POST /capture`. */
export const inDocument = (event: EpcisEvent, time: number) => ({
  '@context': [CONTEXT],
  type: 'EPCISDocument',
  schemaVersion: '2.0',
  creationDate: new Date(time).toISOString(),
  epcisBody: { eventList: [event] },
});

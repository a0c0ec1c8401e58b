import type { Chip } from '../identity/chip';
import type { Identity } from '../identity/decode';
import type { IsoIdentity } from '../identity/iso';
import type { Item } from '../tables/entry';

/** One sighting of a tag. It is a plain object that survives JSON; the optional parts are there when asked for. */
export interface TagRead {
  epc: string;
  reader: string;
  source: string;
  /** Compact records and notifications do not name one. */
  antenna?: number;
  /** The host's clock. */
  time: number;
  /** In dBm, taking the reader's unit to be a tenth of one. */
  rssi?: number;
  rssiRaw?: number;
  /** Null where the reader could not get it. */
  tid?: string | null;
  /** What the TID says of the chip. */
  chip?: Chip;
  /** The memory that `readBank` asks for, in hex. Null where it could not be read. */
  data?: string | null;
  pc?: string;
  xpc?: string;
  /** In degrees, at the start and the end of the tag's answer. */
  phase?: { begin: number; end: number };
  /** In kHz. */
  frequency?: number;
  gs1?: Identity;
  /** Where its PC word says that the EPC follows ISO's numbering, not GS1's. */
  iso?: IsoIdentity;
  /** The EPC as plain text. */
  text?: string;
  /** Its row in a table of items. */
  item?: Item;
  readerTime?: number;
  event?: string;
}

/** Many reads of one tag in one. */
export interface TagSummary extends TagRead {
  count: number;
  firstSeen: number;
  lastSeen: number;
  peakRssi?: number;
}

/** An event that says that its tag has gone is no sighting of it. */
export const isAbsence = ({ event }: TagRead) => event === 'left' || event === 'lost' || event === 'purged';

/** How many tags a list, a presence or a pass holds before it turns new ones away. */
export const MAX_TAGS = 200_000;

export const PRESENCE_DEFAULTS = { lostAfter: 2000 };
export const TRACKER_DEFAULTS = { lostAfter: 30_000 };

/** The number of tags of each GTIN. */
export function gtinsOf(tags: TagRead[]): Record<string, number> {
  const gtins: Record<string, number> = {};
  for (const { gs1 } of tags) if (gs1?.gtin) gtins[gs1.gtin] = (gtins[gs1.gtin] ?? 0) + 1;
  return gtins;
}

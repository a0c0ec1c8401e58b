// What a tracker says of a tag, and what it needs to go on after a restart.
import type { TagRead } from '../read';

/** What a read says of the tag itself. */
export type TagFacts = Pick<TagRead, 'epc' | 'tid' | 'pc' | 'text' | 'iso' | 'item'>;

export interface Whereabouts extends TagFacts {
  /** For a tag that has left, the zone that it was last in. */
  zone: string;
  reader: string;
  antenna?: number;
  firstSeen: number;
  lastSeen: number;
}

export interface TrackedTag extends Whereabouts {
  present: boolean;
  /** Its reader is not listening, so this is only the last that is known. */
  stale: boolean;
}

export interface TrackerEvent extends Whereabouts {
  id: string;
  event: 'arrived' | 'moved' | 'left';
  /** The zone before. A tag that arrives had none. */
  from: string | null;
  time: number;
}

/** It is stored as it is, so its fields stay. */
export interface SavedTag extends Whereabouts {
  present: boolean;
  source: string;
  /** Its reader shows when it listens, and has to do so again before the tag can leave. */
  vouched?: true;
  route?: string;
}

export function factsOf({ epc, tid, pc, text, iso, item }: TagFacts): TagFacts {
  const facts: TagFacts = { epc };
  if (tid) facts.tid = tid;
  if (pc !== undefined) facts.pc = pc;
  if (text !== undefined) facts.text = text;
  if (iso) facts.iso = iso;
  if (item) facts.item = item;
  return facts;
}

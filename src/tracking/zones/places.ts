// The readers and antennas that a tracker has heard of. A place is one antenna, and goes by a number.
import type { TagRead } from '../read';
import type { Readers } from '../takeover';
import { Listener } from './listener';
import { zoneOf, type Zone } from './zones';

export interface Place {
  listener: Listener;
  antenna?: number;
  zone?: string;
}

export type Origin = Partial<Pick<TagRead, 'reader' | 'source' | 'antenna'>>;

/** Names come in messages, so their number needs a bound. */
const MAX_PLACES = 20_000;
/** After a start, a reader has listened this long before another may take its tags. It may be the slower to connect. */
const WARM_UP_MS = 2000;

export class Places implements Readers {
  /** The tracker's clock. */
  now = 0;
  readonly all: Place[] = [];
  readonly listeners: Listener[] = [];
  private readonly byName = new Map<string, Listener[]>();
  /** The readers of restored tags, with when that was. */
  private readonly awaited = new Map<Listener, number>();

  constructor(
    private readonly zones: Zone[],
    private readonly lostAfter: number,
  ) {}

  listenersOf(reader: string): Listener[] {
    return this.byName.get(reader) ?? [];
  }

  listener(reader = '', source = ''): Listener {
    const sources = this.listenersOf(reader);
    for (const known of sources) if (known.source === source) return known;
    const listener = new Listener(reader, source, this.now, this.lostAfter);
    if (this.listeners.length >= MAX_PLACES) return listener;
    this.byName.set(reader, [...sources, listener]);
    this.listeners.push(listener);
    return listener;
  }

  /** Gives undefined for a new one that does not fit. */
  numberOf({ reader, source, antenna }: Origin): number | undefined {
    const listener = this.listener(reader, source);
    const known = listener.places[(antenna ?? -1) + 1];
    if (known !== undefined || this.all.length >= MAX_PLACES) return known;
    this.all.push({ listener, antenna, zone: zoneOf(this.zones, listener.reader, antenna) });
    return (listener.places[(antenna ?? -1) + 1] = this.all.length - 1);
  }

  await(listener: Listener): void {
    this.awaited.set(listener, this.now);
  }

  /** An empty list does not name its reader, so that is found by `route`, or by a part of it that is a reader's name. */
  ofEmptyList(route: string): Listener[] {
    const known = this.listeners.filter((listener) => listener.route === route);
    if (known.length === 1) return known;
    const parts = [route, ...route.split('/')];
    const named = (known.length > 0 ? known : this.listeners).filter(({ reader }) => reader && parts.includes(reader));
    return named.length === 1 ? named : [];
  }

  clockOf(place: number): number {
    return this.all[place]!.listener.clockAt(this.now);
  }

  stateOf(place: number): 'listening' | 'stale' | 'pending' {
    const { listener } = this.all[place]!;
    const since = this.awaited.get(listener);
    const isStale = listener.isStale(this.now);
    const isEarly = since !== undefined && listener.clockAt(this.now) < WARM_UP_MS;
    if (isEarly && (!isStale || this.now - since < Math.max(this.lostAfter, WARM_UP_MS))) return 'pending';
    return isStale ? 'stale' : 'listening';
  }
}

// The readers behind a node that takes reads: those that are wired to it, and those that its messages name.
import type { Node, NodeAPI } from 'node-red';
import type { Reader } from '../../src/reader/reader';
import { now } from '../../src/time';
import { readerNodes } from '../reader/registry';
import { feeds, type Feed } from './feeds';
import { reachOf } from './wiring';

/** Names come in messages, so their number needs a bound. */
const MAX_NAMES = 10_000;
/** A deploy may change the nodes in front and leave this one running. */
const REFRESH_MS = 250;

const nameOf = (feed: Feed) => feed.reader.name;

export class Senders {
  /** The inventories that send to the node. */
  feeds: Feed[] = [];
  /** While none is known to: those whose wires lead to it through a node that may route them elsewhere. */
  candidates: Feed[] = [];
  /** The other readers in this Node-RED that its messages named, such as that of a light barrier. */
  readers: Reader[] = [];
  /** Each name, with the sources that its reads came from. */
  private readonly named = new Map<string, Set<string | undefined>>();
  private readonly recalled = new Set<string>();
  /** The inventories from which wires led to the node at the last refresh. */
  private wired: Feed[] = [];
  private refreshedAt = -Infinity;

  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node,
  ) {}

  /** Notes the reader that a message names. Gives true if that may change the lists. */
  note(reader: unknown, source?: string): boolean {
    if (typeof reader !== 'string') return false;
    const sources = this.named.get(reader);
    if (sources ? sources.has(source) || sources.size >= MAX_NAMES : this.named.size >= MAX_NAMES) return false;
    this.named.set(reader, (sources ?? new Set<string | undefined>()).add(source));
    if (this.feeds.some((feed) => nameOf(feed) === reader && feed.source === source)) return false;
    this.refreshedAt = -Infinity;
    return true;
  }

  /** Its reads got here before a restart, so they still do wherever a wire allows it. */
  recall(reader: string): void {
    this.recalled.add(reader);
    this.refreshedAt = -Infinity;
  }

  /** Brings the lists up to date. Gives the feeds that a deploy has closed. */
  refresh(): Feed[] {
    const closed = this.feeds.filter((feed) => !feeds.has(feed));
    if (closed.length === 0 && now() - this.refreshedAt < REFRESH_MS) return closed;
    this.refreshedAt = now();
    const reaches = new Map([...feeds].map((feed) => [feed, reachOf(this.RED, feed.node, this.node)]));
    this.rewire([...feeds].filter((feed) => reaches.get(feed) !== 'never'));
    const sure = this.wired.filter((feed) => reaches.get(feed) === 'surely');
    const sureNames = new Set(sure.map(nameOf));
    const isKnown = (feed: Feed) =>
      this.named.get(nameOf(feed))?.has(feed.source) || (this.recalled.has(nameOf(feed)) && this.wired.includes(feed));
    this.feeds = [...sure, ...[...feeds].filter((feed) => !sureNames.has(nameOf(feed)) && isKnown(feed))];
    this.candidates = this.feeds.length > 0 ? [] : this.wired;
    const fed = new Set(this.feeds.map(nameOf));
    this.readers = [...readerNodes].flatMap(({ reader }) =>
      reader && reader.state !== 'closed' && this.named.has(reader.name) && !fed.has(reader.name) ? reader : [],
    );
    return closed;
  }

  /** Once a deploy has taken an inventory or its wire away, the reads that it sent before prove no connection. */
  private rewire(wired: Feed[]): void {
    for (const feed of this.wired) {
      if (!wired.includes(feed) && this.named.delete(nameOf(feed))) this.recalled.add(nameOf(feed));
    }
    this.wired = wired;
  }
}

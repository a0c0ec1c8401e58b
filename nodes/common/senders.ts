// The readers behind a node that takes reads: those that are wired to it, and those that its messages name.
import type { Node, NodeAPI } from 'node-red';
import type { Reader } from '../../src/reader/reader';
import { now } from '../../src/time';
import { readerNodes } from '../reader/registry';
import { feeds, type Feed } from './feeds';

/** These hand every message on, so what is wired to them is wired to what follows. */
const PASS_THROUGH = ['junction', 'link in', 'link out'];
/** Names come in messages, so their number needs a bound. */
const MAX_NAMES = 10_000;
/** A deploy may change the nodes in front and leave this one running. */
const REFRESH_MS = 250;

function leadsTo(RED: NodeAPI, from: Node, target: string, visited = new Set<string>()): boolean {
  return ((from as Node & { wires?: string[][] }).wires ?? []).flat().some((id) => {
    if (id === target) return true;
    const next = visited.has(id) ? undefined : (RED.nodes.getNode(id) as Node | null);
    visited.add(id);
    return next ? PASS_THROUGH.includes(next.type) && leadsTo(RED, next, target, visited) : false;
  });
}

export class Senders {
  /** The inventories that send to the node. */
  feeds: Feed[] = [];
  /** The other readers in this Node-RED that its messages named, such as that of a light barrier. */
  readers: Reader[] = [];
  /** Each name, with the sources that its reads came from. */
  private readonly named = new Map<string, Set<string | undefined>>();
  private refreshedAt = -Infinity;

  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node,
  ) {}

  /** Notes the reader that a message names. Gives true for a name or a source that is new. */
  note(reader: unknown, source?: string): boolean {
    if (typeof reader !== 'string') return false;
    const sources = this.named.get(reader);
    if (sources ? sources.has(source) || sources.size >= MAX_NAMES : this.named.size >= MAX_NAMES) return false;
    this.named.set(reader, (sources ?? new Set<string | undefined>()).add(source));
    this.refreshedAt = -Infinity;
    return true;
  }

  sourcesOf(reader: string): string[] {
    return [...(this.named.get(reader) ?? [])].map((source) => source ?? '');
  }

  /** Brings `feeds` and `readers` up to date. Gives the feeds that a deploy has closed. */
  refresh(): Feed[] {
    const closed = this.feeds.filter((feed) => !feeds.has(feed));
    if (closed.length === 0 && now() - this.refreshedAt < REFRESH_MS) return closed;
    this.refreshedAt = now();
    const wired = new Set([...feeds].filter((feed) => leadsTo(this.RED, feed.node, this.node.id)));
    const wiredNames = new Set([...wired].map(({ reader }) => reader.name));
    const isNamed = ({ reader: { name }, source }: Feed) => !wiredNames.has(name) && this.named.get(name)?.has(source);
    this.feeds = [...feeds].filter((feed) => wired.has(feed) || isNamed(feed));
    const fed = new Set(this.feeds.map(({ reader }) => reader.name));
    this.readers = [...readerNodes].flatMap(({ reader }) =>
      reader && reader.state !== 'closed' && this.named.has(reader.name) && !fed.has(reader.name) ? reader : [],
    );
    return closed;
  }
}

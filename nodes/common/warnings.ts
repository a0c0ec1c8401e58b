// Warnings whose cause can come with every message, and which must not fill the log.
import type { Node } from 'node-red';
import { MAX_TAGS } from '../../src/tracking/read';
import { now } from '../../src/time';
import type { Feed } from './feeds';

/** Gives a function that warns at its first call, and then every `ms` at most. */
export function rareWarning(node: Node, ms: number, text: string): () => void {
  let warnedAt = -Infinity;
  return () => {
    if (now() - warnedAt < ms) return;
    warnedAt = now();
    node.warn(text);
  };
}

/** Gives the function to call for each tag that does not fit. */
export const overflowWarning = (node: Node) =>
  rareWarning(
    node,
    600_000,
    `This node holds ${MAX_TAGS} tags, its limit, and ignores new ones until some leave. Narrow its filter.`,
  );

/** Gives a function that warns, once for each, of antennas that none of these inventories can hear. */
export function antennaWarning(node: Node): (named: number[], feeds: Feed[]) => void {
  const warned = new Set<number>();
  return (named, feeds) => {
    if (feeds.length === 0 || feeds.some(({ antennas }) => !antennas)) return;
    const lacking = named.filter(
      (each) => !warned.has(each) && !feeds.some(({ antennas }) => antennas!.includes(each)),
    );
    if (lacking.length === 0) return;
    for (const antenna of lacking) warned.add(antenna);
    const sources = feeds.map(
      ({ reader, source, antennas }) => `${source} of ${reader.name} has ${antennas!.join(', ') || 'none'}`,
    );
    node.warn(
      `This node names antenna ${lacking.join(', ')}, which will never be heard: ${[...new Set(sources)].join('; ')}. ` +
        'Add it to Antennas in the reader, or correct the number here.',
    );
  };
}

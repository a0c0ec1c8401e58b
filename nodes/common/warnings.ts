// Warnings whose cause can come with every message, and which must not fill the log.
import type { Node } from 'node-red';
import { MAX_TAGS } from '../../src/tracking/read';
import { now } from '../../src/time';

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

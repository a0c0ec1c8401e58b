import type { Node } from 'node-red';
import { MAX_TAGS } from '../../src/tags/read';
import { now } from '../../src/time';

const WARN_EVERY_MS = 600_000;

/** Gives the function to call for each tag that does not fit. It warns every ten minutes at most. */
export function overflowWarning(node: Node): () => void {
  let warnedAt = -Infinity;
  return () => {
    if (now() - warnedAt < WARN_EVERY_MS) return;
    warnedAt = now();
    node.warn(`This node holds ${MAX_TAGS} tags, its limit, and ignores new ones until some leave. Narrow its filter.`);
  };
}

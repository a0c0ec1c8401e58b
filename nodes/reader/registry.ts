// The readers that run in this Node-RED, those inside subflows too, for the nodes and routes that have no link to one.
import type { ReaderNode } from './reader-node';

export const readerNodes = new Set<ReaderNode>();

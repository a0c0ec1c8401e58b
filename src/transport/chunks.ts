// How much is read from a socket before the messages made from it get their turn.

/** So few messages are still in the processor's cache when they are handled. */
export const CHUNK_SIZE = 8192;
/** The chunks of many sockets shrink to share this. docs/architecture.md says why, under Memory. */
const SHARED_SIZE = 16 * CHUNK_SIZE;
const [FIRST_SIZE, LEAST_SHARE] = [128, 1024];

/** Where they are shared, they also begin small, and grow with the bytes that the socket has `received`. */
export function chunkSize(sockets: number, received: number): number {
  const share = Math.max(LEAST_SHARE, SHARED_SIZE / sockets);
  return share >= CHUNK_SIZE ? CHUNK_SIZE : Math.floor(Math.min(share, FIRST_SIZE + received / 16));
}

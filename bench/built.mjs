import { createRequire } from 'node:module';

/** A module of the library, as it is shipped. */
export const built = (path) => createRequire(import.meta.url)(`../dist/src/${path}`);

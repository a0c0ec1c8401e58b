import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export function scratchFolder(onEnd = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'caen-'));
  onEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const freePort = () =>
  new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });

export { setTimeout as sleep } from 'node:timers/promises';

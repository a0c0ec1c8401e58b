import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export function scratchFolder(onEnd = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'caen-'));
  onEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export { freePort } from '../../scripts/ports.mjs';
export { setTimeout as sleep } from 'node:timers/promises';

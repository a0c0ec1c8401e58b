// Where the sidebar's recordings are kept. The runtime names each file, so no request can choose a path.
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { invalid } from '../../../src/errors';

const NAME = /^[\w-]+\.jsonl$/;

export const recordingsFolder = (RED: NodeAPI) => resolve(RED.settings.userDir ?? '', 'caen-recordings');

/** Such as Dock-1-2026-03-20-094107.jsonl, in local time. */
export function recordingName(reader: string, attempt: number): string {
  const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString();
  const words = [
    ...(reader.slice(0, 40).match(/\w+/g) ?? []),
    local.slice(0, 10),
    local.slice(11, 19).replace(/:/g, ''),
  ];
  return `${words.join('-')}${attempt > 1 ? `-${attempt}` : ''}.jsonl`;
}

export async function readRecording(RED: NodeAPI, name: string): Promise<string> {
  if (!NAME.test(name)) throw invalid('That is not the name of a recording.');
  return readFile(join(recordingsFolder(RED), name), 'utf8');
}

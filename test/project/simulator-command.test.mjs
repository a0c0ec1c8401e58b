import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { manifest, root } from '../../scripts/paths.mjs';
import { EPC, readerFor } from '../support/rig.mjs';
import { scratchFolder } from '../support/scratch.mjs';

function run(...args) {
  const child = spawn(process.execPath, [join(root, manifest.bin['caen-simulator']), '--port', '0', ...args]);
  onTestFinished(() => child.kill());
  const command = { output: '', closed: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (command.output += chunk));
  return command;
}

it('is the model that it is told to be, and plays a recording', async () => {
  const file = join(scratchFolder(), 'door.csv');
  writeFileSync(file, `time,epc,antenna,rssi\n0,${EPC},0,-60\n30,${EPC},0,-50\n`);
  const command = run('--model', 'lepton3', '--recording', file);
  await expect.poll(() => command.output).toMatch(/:\d+\n/);
  const { reader, listen } = readerFor({ host: '127.0.0.1', port: /:(\d+)\n/.exec(command.output)[1] });
  await reader.connect();
  const { reads } = listen();
  await expect.poll(() => command.output).toContain('Played 2 reads');
  await reader.command('GetPower');
  expect([reader.info.model, ...reads.map(({ rssi }) => rssi)]).toEqual(['R3100C', -60, -50]);
});

it.each([
  ['--model', 'one of generic, proton'],
  ['--recording', 'no such file'],
])('ends at a bad %s', async (option, cause) => {
  const command = run(option, 'nothing');
  expect([(await command.closed)[0], command.output]).toEqual([1, expect.stringContaining(cause)]);
});

// The demo: Node-RED with a first inventory and the dashboard. What the user changes stays in .demo/.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOST, linkPackage, spawnNodeRed } from './node-red.mjs';
import { readJson, root } from './paths.mjs';

const port = process.env.PORT || '1880';
if (!/^\d+$/.test(port) || port < 1 || port > 65535) {
  console.error(`PORT must be a number from 1 to 65535, not "${port}".`);
  process.exit(1);
}

const userDir = join(root, '.demo');
linkPackage(userDir);
const flows = join(userDir, 'flows.json');
if (!existsSync(flows)) {
  const examples = ['01 First inventory', '07 Live dashboard'].flatMap((name) => readJson('examples', `${name}.json`));
  writeFileSync(flows, JSON.stringify(examples, null, 2));
}

const child = spawnNodeRed({ userDir, port, stdio: ['inherit', 'pipe', 'inherit'] });
let announced = false;
child.stdout.on('data', (chunk) => {
  process.stdout.write(chunk);
  if (announced || !chunk.includes(`//${HOST}:${port}`)) return;
  announced = true;
  setTimeout(() => {
    console.log(`\n  Editor     http://${HOST}:${port}/  (tag reads are in the debug sidebar)`);
    console.log(`  Dashboard  http://${HOST}:${port}/dashboard/rfid\n`);
  }, 1000);
});
child.on('exit', (code) => process.exit(code ?? 0));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));

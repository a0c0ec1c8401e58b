// The demo: Node-RED with a first inventory and a simulated warehouse. What the user changes stays in .demo/.
import { join } from 'node:path';
import { prepareDemo } from './demo.mjs';
import { HOST, runNodeRed } from './node-red.mjs';
import { root } from './paths.mjs';

function refuse(reason) {
  console.error(reason);
  process.exit(1);
}

const port = process.env.PORT || '1880';
if (!/^\d+$/.test(port) || port < 1 || port > 65535) refuse(`PORT must be a number from 1 to 65535, not "${port}".`);
const options = process.argv.slice(2);
const unknown = options.find((option) => option !== '--fresh');
if (unknown !== undefined) refuse(`The only option is --fresh, not "${unknown}".`);

const userDir = join(root, '.demo');
const notes = prepareDemo(userDir, { fresh: options.includes('--fresh') });

const child = runNodeRed({ userDir, port, stdio: ['inherit', 'pipe', 'inherit'] });
let announced = false;
child.stdout.on('data', (chunk) => {
  process.stdout.write(chunk);
  // The user's settings may move the editor or switch to HTTPS, so its address is taken from Node-RED's log.
  const editor = !announced && String(chunk).match(new RegExp(`https?://${HOST}:${Number(port)}\\S*`))?.[0];
  if (!editor) return;
  announced = true;
  const lines = [
    `Dashboard  ${new URL('/dashboard/rfid', editor)}`,
    `Editor     ${editor}  (tag reads are in the debug sidebar)`,
    ...notes,
  ];
  setTimeout(() => console.log(`\n${lines.map((line) => `  ${line}\n`).join('')}`), 1000);
});
child.on('exit', (code) => process.exit(code ?? 0));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));

// The folder of the demo. What the user has saved or edited there is never written over.
import { existsSync, mkdtempSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { linkPackage, settingsCode } from './node-red.mjs';
import { readJson } from './paths.mjs';

const EXAMPLES = [
  '01 First inventory',
  '07 Live dashboard',
  '18 Dock door dashboard',
  '19 Tool crib dashboard',
  '20 Stock count dashboard',
  '16 Cold chain',
];
const FLOW_FILES = ['flows.json', 'flows_cred.json'];
const HEADING = '// Yours to edit. The demo listens on 127.0.0.1 whatever uiHost says, and PORT sets its port.\n';
/** Release 0.1.0 began the file with this line, which is no longer true. */
const OLD_HEADING = '// Written at every start.\n';

/** The dashboard examples share their base and their theme, which a flow file may hold only once. */
export function demoFlows() {
  const nodes = EXAMPLES.flatMap((name) => readJson('examples', `${name}.json`));
  return [...new Map(nodes.map((node) => [node.id, node])).values()];
}

const textOf = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);

/** Gives the folder that the flows were moved to, if there were any. */
function setFlowsAside(userDir) {
  const files = FLOW_FILES.filter((name) => existsSync(join(userDir, name)));
  if (files.length === 0) return;
  const folder = mkdtempSync(join(userDir, 'earlier-flows-'));
  for (const name of files) renameSync(join(userDir, name), join(folder, name));
  return folder;
}

/** Makes what is missing in `userDir`. Gives the lines that the user should be told. */
export function prepareDemo(userDir, { fresh = false } = {}) {
  linkPackage(userDir);
  const settings = join(userDir, 'settings.js');
  if ([undefined, OLD_HEADING + settingsCode()].includes(textOf(settings)))
    writeFileSync(settings, HEADING + settingsCode());

  const aside = fresh && setFlowsAside(userDir);
  const [file, flows] = [join(userDir, 'flows.json'), demoFlows()];
  const saved = textOf(file);
  if (saved === undefined) {
    writeFileSync(file, JSON.stringify(flows, null, 2));
    return aside ? [`Your earlier flows are now in ${aside}`] : [];
  }
  if (flows.every(({ type, id }) => type !== 'ui-page' || saved.includes(id))) return [];
  return [
    'These are the flows that you saved in .demo/. They lack pages of the warehouse demo.',
    'To get the whole demo, run "npm start -- --fresh". It keeps your flows in a folder of their own.',
  ];
}

// Builds dist/: the runtime by tsc, and beside each node its dialog, its texts and its icon.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { catalogueOf, LANGUAGES, textAt } from './catalogue.mjs';
import { manifest, root } from './paths.mjs';

process.chdir(root);
const require = createRequire(import.meta.url);
const bundle = (entry, options) =>
  buildSync({ entryPoints: [entry], bundle: true, write: false, ...options }).outputFiles[0].text;

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
for (const bin of Object.values(manifest.bin)) chmodSync(bin, 0o755);

const layouts = bundle('nodes/editor/layout.ts', { format: 'esm' });
const { templateOf } = await import(`data:text/javascript,${encodeURIComponent(layouts)}`);
const sheets = ['nodes/editor/style.css', 'nodes/reader/editor/sidebar/style.css'].map((path) => readFileSync(path));
const style = transformSync(sheets.join(''), { loader: 'css', minify: true }).code;

for (const [type, runtime] of Object.entries(manifest['node-red'].nodes)) {
  const folder = dirname(runtime);
  const { settings, extras } = require(join(root, folder, 'settings.js'));
  const english = catalogueOf(LANGUAGES[0], type);
  const template = templateOf({ ...extras, type, settings }, (key) => textAt(english, key) !== undefined);
  const define = { NODE_TYPE: JSON.stringify(type), NAMESPACE: JSON.stringify(`${manifest.name}/${type}`) };
  const script = bundle(join(folder.replace('dist/', ''), 'editor.ts'), {
    format: 'iife',
    target: 'es2022',
    minify: true,
    define,
  });
  const parts = [
    type === 'caen-reader' ? `<style>${style}</style>` : '',
    `<script type="text/html" data-template-name="${type}">\n${template}\n</script>`,
    `<script type="text/javascript">\n${script}</script>`,
  ];
  write(join(folder, 'runtime.html'), parts.join('\n'));

  for (const language of LANGUAGES) {
    const help = readFileSync(join('locales', language, `${type}.html`), 'utf8');
    write(
      join(folder, 'locales', language, 'runtime.html'),
      `<script type="text/html" data-help-name="${type}">\n${help}</script>\n`,
    );
    write(join(folder, 'locales', language, 'runtime.json'), JSON.stringify(catalogueOf(language, type)));
  }
  // Some browsers ask for Italian without a country.
  cpSync(join(folder, 'locales/it-IT'), join(folder, 'locales/it'), { recursive: true });
  cpSync(`icons/${type}.svg`, join(folder, 'icons', `${type}.svg`));
}
write('dist/.built', '');

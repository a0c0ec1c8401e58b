import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// Imports run one way. Each folder of the library lists the folders that it may import from.
const allowed = {
  protocol: [],
  transport: [],
  identity: [],
  store: [],
  tables: ['identity'],
  tracking: ['identity', 'tables'],
  epcis: ['identity', 'tables', 'tracking'],
  reader: ['protocol', 'transport', 'identity', 'tracking'],
  commission: ['protocol', 'identity', 'tables', 'tracking', 'reader', 'store'],
  simulator: ['protocol', 'transport', 'identity', 'tables'],
};

const layers = Object.entries(allowed).map(([folder, others]) => {
  const forbidden = [...Object.keys(allowed), 'nodes'].filter((each) => each !== folder && !others.includes(each));
  const patterns = [
    { regex: `\\.\\./(${forbidden.join('|')})(/|$)`, message: 'See docs/architecture.md.' },
    { regex: '^@?node-red', message: 'The library knows nothing of Node-RED.' },
  ];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default ts.config(
  { ignores: ['dist', '.demo'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.editor.json'] } },
  },
  {
    files: ['test/system/**', 'test/support/{browser,dialogs}.mjs'],
    languageOptions: { globals: { ...globals.browser, RED: 'readonly' } },
  },
  layers,
);

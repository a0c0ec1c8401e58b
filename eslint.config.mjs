import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// Imports run one way. Each folder of the library lists the folders that it must not reach into.
const forbidden = {
  protocol: ['transport', 'reader', 'tags', 'gs1', 'simulator'],
  transport: ['protocol', 'reader', 'tags', 'gs1', 'simulator'],
  gs1: ['protocol', 'transport', 'reader', 'tags', 'simulator'],
  tags: ['protocol', 'transport', 'reader', 'simulator'],
  reader: ['simulator'],
  simulator: ['reader'],
};

const layers = Object.entries(forbidden).map(([folder, others]) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: `\\.\\./(${[...others, 'nodes'].join('|')})(/|$)`, message: 'See docs/architecture.md.' },
          { regex: '^@?node-red', message: 'The library knows nothing of Node-RED.' },
        ],
      },
    ],
  },
}));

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

import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

/** A layer may import only those before it. */
const LAYERS = ['core', 'formats', 'report', 'workers', 'main', 'cli', 'renderer'];

const layer = (name, more = {}) => ({
  regex: `^(\\.\\./)+${name}/`,
  message: 'Imports point up the layers, never down.',
  ...more,
});
const layersAfter = (name) => LAYERS.slice(LAYERS.indexOf(name) + 1).map((later) => layer(later));
const electron = { regex: '^electron($|/)', message: 'Only src/main/shell/ may import Electron.' };
const node = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: 'This layer also runs without Node.' };
const restrict = (files, patterns) => ({
  files: [files],
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

export default tseslint.config(
  { ignores: ['.vite/', 'out/', 'build/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['**/*.cjs'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...['formats', 'report', 'workers', 'main', 'cli'].map((name) =>
    restrict(`src/${name}/**`, [...layersAfter(name), electron]),
  ),
  restrict('src/main/shell/**', layersAfter('main')),
  restrict('src/core/**', [...layersAfter('core'), electron, node]),
  {
    files: ['src/core/**'],
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'navigator', 'process', 'Buffer', 'require'] },
  },
  restrict('src/renderer/**', [
    ...['formats', 'report', 'workers', 'cli'].map((name) => layer(name)),
    layer('main', { allowTypeImports: true, message: 'The renderer takes only types from the main process.' }),
    electron,
    node,
  ]),
  {
    files: ['src/renderer/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
);

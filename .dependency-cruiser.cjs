/** A layer may import only those before it. */
const LAYERS = ['core', 'formats', 'report', 'workers', 'package', 'main', 'cli', 'renderer'];
const RENDERER = ['api', 'controls', 'charts', 'state', 'features', 'app'];

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const inOrder = (parent, names) =>
  names
    .slice(0, -1)
    .map((name, nth) =>
      forbid(
        `${name}-imports-a-later-layer`,
        { path: `^${parent}/${name}/` },
        { path: `^${parent}/(${names.slice(nth + 1).join('|')})/` },
      ),
    );

module.exports = {
  forbidden: [
    forbid('files-in-a-circle', {}, { circular: true }),
    { ...forbid('folders-in-a-circle', { path: '^src/' }, { circular: true }), scope: 'folder' },
    ...inOrder('src', LAYERS),
    ...inOrder('src/renderer', RENDERER),
    forbid('trust-judges-any-method', { path: '^src/core/trust/' }, { path: '^src/core/methods/' }),
    forbid(
      'renderer-runs-no-node-layer',
      { path: '^src/renderer/' },
      { path: '^src/(formats|report|workers|package|cli)/' },
    ),
    forbid(
      'renderer-takes-only-types-from-main',
      { path: '^src/renderer/' },
      { path: '^src/main/', dependencyTypesNot: ['type-only'] },
    ),
    forbid('runs-without-node', { path: '^src/(core|renderer)/' }, { dependencyTypes: ['core'] }),
    forbid(
      'only-the-shell-imports-electron',
      { pathNot: '^src/main/shell/' },
      { path: '(^|node_modules/)electron($|/)' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig, type Plugin } from 'vite';
import { EXTERNALS } from './scripts/externals.ts';

const root = import.meta.dirname;

/** Compiles the WebAssembly kernels, and lays them and the window's icon beside the code. */
const runtimeFiles: Plugin = {
  name: 'runtime-files',
  buildStart() {
    execFileSync(process.execPath, ['--experimental-strip-types', 'scripts/build-wasm.ts'], {
      cwd: root,
      stdio: 'inherit',
    });
    const files = { 'kernels.wasm': 'build/kernels.wasm', 'icon.png': 'assets/icon.png' };
    for (const [fileName, path] of Object.entries(files)) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(join(root, path)) });
    }
  },
};

/** Lays the declarations of what the package exports beside its code, as one file. */
const packageTypes: Plugin = {
  name: 'package-types',
  async buildStart() {
    const { default: ts } = await import('typescript');
    const declarations = ['types', 'index'].map((name) => {
      const { outputText } = ts.transpileDeclaration(readFileSync(join(root, `src/package/${name}.ts`), 'utf8'), {});
      return outputText.replace(/^.* from '\.\/types\.ts';\n/gm, '');
    });
    this.emitFile({ type: 'asset', fileName: 'index.d.cts', source: declarations.join('\n') });
  },
};

/** All that runs on Node. Chunks lie beside the entries, so that any of them finds a worker or the kernels by name. */
export default defineConfig({
  root,
  plugins: [runtimeFiles, packageTypes],
  ssr: { noExternal: true },
  // On Node, this part of fontkit reads a table from beside its own file. Its twin for browsers carries the table.
  resolve: { alias: { '#binary-trie': join(root, 'node_modules/unicode-properties/binaryTrie.browser.js') } },
  build: {
    ssr: true,
    ssrEmitAssets: true,
    target: 'node22',
    outDir: '.vite/build',
    emptyOutDir: false,
    minify: false,
    reportCompressedSize: false,
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
    lib: {
      entry: {
        main: 'src/main/shell/main.ts',
        cli: 'src/cli/main.ts',
        index: 'src/package/index.ts',
        worker: 'src/workers/entry.ts',
        'engine-thread': 'src/workers/engine-thread.ts',
      },
      formats: ['cjs'],
    },
    rollupOptions: {
      checks: { bundlerTimings: false },
      external: ['electron', ...Object.keys(EXTERNALS)].map((name) => new RegExp(`^${name}(/|$)`)),
      output: { entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs', dynamicImportInCjs: false },
    },
  },
});

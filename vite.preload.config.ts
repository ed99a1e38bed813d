import { defineConfig } from 'vite';

/** A sandboxed preload can load no chunks, so it is built on its own. */
export default defineConfig({
  root: import.meta.dirname,
  build: {
    ssr: true,
    target: 'chrome146',
    outDir: '.vite/build',
    emptyOutDir: false,
    rollupOptions: {
      input: 'src/main/shell/preload.ts',
      external: ['electron'],
      output: { format: 'cjs', entryFileNames: '[name].cjs' },
    },
  },
});

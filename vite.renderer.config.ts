import react from '@vitejs/plugin-react';
import { join } from 'node:path';
import { defineConfig } from 'vite';

const DEV_PORT = 5173;

export default defineConfig({
  root: join(import.meta.dirname, 'src/renderer'),
  base: './',
  plugins: [react()],
  worker: { format: 'es' },
  // In development the page still comes from the private scheme, so hot reload has to be told where its server is.
  server: { port: DEV_PORT, strictPort: true, ws: { protocol: 'ws', host: 'localhost', clientPort: DEV_PORT } },
  build: {
    target: 'chrome146',
    outDir: join(import.meta.dirname, '.vite/renderer/main_window'),
    emptyOutDir: true,
    modulePreload: { polyfill: false },
    // The content security policy takes fonts and scripts from files only.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 2000,
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
  },
});

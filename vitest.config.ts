import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const CACHE = join(import.meta.dirname, 'node_modules/.cache');

/** The install tests take minutes and need the package registry, so `npm run test:install` runs them apart. */
const INSTALL = { include: ['test/install/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000 };
/** The soak test takes six minutes, so only `npm run test:soak` runs it. */
const SOAK = { include: ['test/soak/*.test.ts'], testTimeout: 24 * 3_600_000, hookTimeout: 120_000 };
const REST = {
  include: ['test/**/*.test.ts'],
  exclude: [...INSTALL.include, ...SOAK.include],
  testTimeout: 60_000,
  hookTimeout: 120_000,
  // The tests start hundreds of programs and threads, which would each compile the same code.
  env: {
    NODE_COMPILE_CACHE: join(CACHE, 'compiled'),
    ZEROPHASE_LOG: join(CACHE, 'errors.log'),
    // The tests already fill the cores. Those in Electron, and those of the engine, still use several threads.
    ZEROPHASE_THREADS: '1',
    // Node runs TypeScript unasked from 22.18.
    ...(process.features.typescript ? {} : { NODE_OPTIONS: '--experimental-strip-types --no-warnings' }),
  },
};

export default defineConfig(({ mode }) => ({
  test: {
    // No test may lean on another. The seed is fixed, so that a failure repeats; --sequence.seed tries others.
    sequence: { shuffle: { tests: true }, seed: 1 },
    // Files that share a process load and compile the code once.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    globalSetup: 'test/support/global-setup.ts',
    // Most tests start programs and threads of their own, but the window's tests spend a third of their time waiting.
    maxWorkers: Math.max(3, availableParallelism() >> 1),
    ...(mode === 'install' ? INSTALL : mode === 'soak' ? { ...SOAK, env: REST.env } : REST),
  },
}));

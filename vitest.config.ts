import { defineConfig } from 'vitest/config';

/** The install tests take minutes and need the package registry, so `npm run test:install` runs them apart. */
const INSTALL = { include: ['test/install/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000 };
const REST = {
  include: ['test/**/*.test.ts'],
  exclude: INSTALL.include,
  testTimeout: 60_000,
  hookTimeout: 120_000,
};

export default defineConfig(({ mode }) => ({
  test: { globalSetup: 'test/support/global-setup.ts', ...(mode === 'install' ? INSTALL : REST) },
}));

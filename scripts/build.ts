// node scripts/build.ts [--if-stale] [main] [preload] [renderer]
import { createHash } from 'node:crypto';
import { existsSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const PARTS = ['main', 'preload', 'renderer'];
const SOURCES = ['src/**/*.*', 'scripts/*', 'assets/*', 'vite.*.config.ts', 'package*.json'];
const root = join(import.meta.dirname, '..');
const stampPath = join(root, '.vite/sources.sha256');

function hashOfSources(): string {
  const hash = createHash('sha256');
  const files = globSync(SOURCES, { cwd: root, withFileTypes: true }).filter((entry) => entry.isFile());
  for (const path of files.map((file) => join(file.parentPath, file.name)).sort()) {
    hash.update(path.slice(root.length)).update(readFileSync(path));
  }
  return hash.digest('hex');
}

async function buildParts(parts: readonly string[]): Promise<void> {
  // A test runner's NODE_ENV would otherwise pick React's development build.
  process.env.NODE_ENV = 'production';
  const { build } = await import('vite');
  rmSync(stampPath, { force: true });
  for (const part of parts) await build({ configFile: join(root, `vite.${part}.config.ts`), logLevel: 'warn' });
}

const { values, positionals } = parseArgs({ options: { 'if-stale': { type: 'boolean' } }, allowPositionals: true });
const unknown = positionals.find((part) => !PARTS.includes(part));
if (unknown) {
  console.error(`There is no part "${unknown}" to build. Name any of ${PARTS.join(', ')}.`);
  process.exitCode = 2;
} else if (positionals.length > 0) {
  await buildParts(positionals);
} else {
  const hash = hashOfSources();
  if (!(values['if-stale'] && existsSync(stampPath) && readFileSync(stampPath, 'utf8') === hash)) {
    rmSync(join(root, '.vite/build'), { recursive: true, force: true });
    await buildParts(PARTS);
    writeFileSync(stampPath, hash);
  }
}

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export const CLI_SOURCE = join(import.meta.dirname, '../../src/cli/main.ts');
/** The bundle that users run. `npm test` builds it first. */
export const CLI_BUILT = join(import.meta.dirname, '../../.vite/build/cli.cjs');

function run(program, args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...args.map(String)], { encoding: 'utf8' });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** Runs the command line from its source. */
export const zerophase = (...args) => run(CLI_SOURCE, args);

/** Runs the built command line, which starts sooner. */
export const runBuilt = (...args) => run(CLI_BUILT, args);

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'zerophase-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

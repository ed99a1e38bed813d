import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export const CLI_SOURCE = join(import.meta.dirname, '../../src/cli/main.ts');

/** Runs the command line from its source. */
export function zerophase(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI_SOURCE, ...args.map(String)], {
    encoding: 'utf8',
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'zerophase-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

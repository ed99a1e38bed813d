// npm start [-- FILE... --db FILE --port N]   Opens the window or, where that cannot be done, serves the workstation.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runChild } from '../bin/run-child.js';
import { downloadElectron, findElectron } from './electron-binary.ts';

/** An Electron that fails sooner than this never had a window: it lacks a library, a display or its sandbox. */
const START_MS = 10_000;
const EXIT_LIBRARY_REFUSED = 3;

const root = join(import.meta.dirname, '..');
const { values, positionals: files } = parseArgs({
  options: { db: { type: 'string' }, port: { type: 'string' } },
  allowPositionals: true,
});
const database = values.db ? [`--db=${values.db}`] : [];

async function whyNoWindow(): Promise<string> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return 'There is no display';
  }
  if (!findElectron()) await downloadElectron().catch(() => undefined);
  const electron = findElectron();
  if (!electron) return "Electron's binary could not be downloaded";

  // Chromium refuses to run its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  // Editors built on Electron set this in their terminals.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const startedAt = Date.now();
  const { code, interrupted } = await runChild(electron, [...flags, root, ...database, ...files], { env });
  if (interrupted || code === 0 || code === EXIT_LIBRARY_REFUSED || Date.now() - startedAt > START_MS) {
    process.exit(code);
  }
  return 'Electron could not open a window';
}

const build = [...process.execArgv, join(root, 'scripts/build.ts'), '--if-stale'];
if (spawnSync(process.execPath, build, { stdio: 'inherit' }).status !== 0) process.exit(1);
console.error(`${await whyNoWindow()}, so ZeroPhase is served for a browser instead.`);
const command = join(root, 'bin/zerophase.js');
if (files.length > 0) await runChild(process.execPath, [command, 'studies', 'import', ...database, ...files]);
const port = values.port ? [`--port=${values.port}`] : [];
process.exit((await runChild(process.execPath, [command, 'serve', ...database, ...port])).code);

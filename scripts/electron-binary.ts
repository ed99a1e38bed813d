import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const FIRST_BYTE_MS = 5000;
const STALL_MS = 30_000;

const require = createRequire(import.meta.url);
const folder = dirname(require.resolve('electron/package.json'));

/** Where Electron's executable is, or null. `require('electron')` would start a download instead, and wait for it. */
export function findElectron(): string | null {
  const record = join(folder, 'path.txt');
  const dist = process.env.ELECTRON_OVERRIDE_DIST_PATH || join(folder, 'dist');
  const path = join(dist, existsSync(record) ? readFileSync(record, 'utf8') : 'electron');
  return existsSync(path) ? path : null;
}

/** Installs Electron's binary. Unlike its own installer, it gives up within seconds on a network that stays silent. */
export async function downloadElectron(): Promise<void> {
  const { downloadArtifact } = await import('@electron/get');
  const { version } = require('electron/package.json');
  const silence = new AbortController();
  const giveUp = (): void => silence.abort(new Error('no answer'));
  let timer = setTimeout(giveUp, FIRST_BYTE_MS);
  let announced = false;
  const getProgressCallback = async (): Promise<void> => {
    clearTimeout(timer);
    timer = setTimeout(giveUp, STALL_MS);
    if (!announced) console.error(`Downloading Electron ${version}, once.`);
    announced = true;
  };
  try {
    await downloadArtifact({
      version,
      artifactName: 'electron',
      checksums: require('electron/checksums.json'),
      cacheRoot: process.env.electron_config_cache,
      downloadOptions: { signal: silence.signal, getProgressCallback },
    });
  } finally {
    clearTimeout(timer);
  }
  // The installer finds the download in the cache.
  execFileSync(process.execPath, [join(folder, 'install.js')], { stdio: 'pipe' });
}

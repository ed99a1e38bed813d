import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findElectron } from '../../scripts/electron-binary.ts';

export const HOSTS = ['chromium', 'electron'];

/** Chromium looks up its maker's services at every start, whatever else is turned off, so no name resolves. */
export const OFFLINE_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** The headless shell comes first, since the window's tests take a tenth less time in it. */
const BROWSER_NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
];
const BROWSER_PATHS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];

function findOnPath(name) {
  return process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

export function findChromium() {
  const { CHROMIUM_PATH } = process.env;
  const candidates = CHROMIUM_PATH ? [CHROMIUM_PATH] : [...BROWSER_NAMES.map(findOnPath), ...BROWSER_PATHS];
  return candidates.find((path) => path && existsSync(path));
}

export const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** What a host lacks on this machine and how to get it, or null. */
export function whatIsMissing(host) {
  if (host === 'chromium') {
    return findChromium() ? null : 'no browser was found. Install one (apt-get install chromium) or set CHROMIUM_PATH.';
  }
  if (!findElectron()) return "Electron's binary is not installed. Run npx install-electron.";
  return hasDisplay || findOnPath('Xvfb') ? null : 'there is no display. Install one (apt-get install xvfb).';
}

/** For `describe.skipIf`. With REQUIRE_HOSTS=1 nothing is skipped, so a missing host fails its tests. */
export function lacksHost(host) {
  return !process.env.REQUIRE_HOSTS && whatIsMissing(host) !== null;
}

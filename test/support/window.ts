import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { _electron, chromium } from 'playwright-core';
import { findElectron } from '../../scripts/electron-binary.ts';
import { openDisplay } from './display.ts';
import { findChromium, OFFLINE_FLAGS, whatIsMissing } from './hosts.ts';
import { startServer } from './server.ts';
import { until } from './until.ts';

export const ROOT = join(import.meta.dirname, '../..');
const TIMEOUT_MS = 30_000;

/**
 * Chromium starts hidden pages of its own for each window, which slow the tests by an eighth. This list replaces
 * Playwright's, so it also turns off the features that reach for the network or hold back a paint.
 */
const UNUSED_FEATURES = [
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'InitialWebUI',
  'PreloadTopChromeWebUI',
  'SpareRendererForSitePerProcess',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PreconnectToSearch',
  'AimEnabled',
  'LensOverlay',
  'HttpsUpgrades',
  'HttpsFirstBalancedModeAutoEnable',
  'PaintHolding',
  'DestroyProfileOnBrowserClose',
];

export const launchBrowser = () =>
  chromium.launch({
    executablePath: findChromium(),
    // Without a UTF-8 locale, Chromium drops a download's name if it is not ASCII.
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
    args: [...OFFLINE_FLAGS, '--disable-gpu', `--disable-features=${UNUSED_FEATURES}`],
  });

/** A `browser` that is given is left running. The window gets a profile of its own in it. */
async function launchChromium({ databasePath, size, scale, browser }, cleanUps) {
  const server = await startServer(databasePath);
  cleanUps.push(() => server.stop());
  if (!browser) {
    browser = await launchBrowser();
    cleanUps.push(() => browser.close());
  }
  const context = await browser.newContext({ viewport: size, deviceScaleFactor: scale });
  cleanUps.push(() => context.close());
  const page = await context.newPage();
  const problems = watchForProblems(page);
  await page.goto(server.url);
  async function saved(action) {
    const [download] = await Promise.all([page.waitForEvent('download'), action()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }
  return { page, saved, problems, server };
}

/** A busy main process can collect the debugger's promise before it settles, so `work` must be safe to repeat. */
const evaluateInMain = (app, work, argument, tries = 10) =>
  app.evaluate(work, argument).catch((error) => {
    if (tries === 1 || !/garbage collected/.test(error.message)) throw error;
    return sleep(200).then(() => evaluateInMain(app, work, argument, tries - 1));
  });

/** Runs an action with the system's save dialog, which no test can reach, answering at once. */
async function savedByElectron(app, scratch, action) {
  const path = join(mkdtempSync(join(scratch, 'saved-')), 'file');
  await evaluateInMain(
    app,
    ({ dialog }, filePath) => {
      dialog.showSaveDialog = async (_window, options) => {
        globalThis.suggestedPath = options.defaultPath;
        return { canceled: false, filePath };
      };
    },
    path,
  );
  await action();
  await until(() => existsSync(path), 'No file was saved.');
  return { name: basename(await evaluateInMain(app, () => globalThis.suggestedPath)), bytes: readFileSync(path) };
}

/** An app that does not quit, perhaps because it shows a dialog, is killed and fails its test. */
async function quit(app) {
  const isStuck = await Promise.race([app.close().then(() => false), sleep(TIMEOUT_MS, true, { ref: false })]);
  if (!isStuck) return;
  app.process().kill('SIGKILL');
  throw new Error('Electron did not quit.');
}

async function launchElectron({ databasePath, size, scale, appPath = ROOT, userData, args = [] }, cleanUps) {
  const scratch = mkdtempSync(join(tmpdir(), 'zerophase-'));
  cleanUps.push(() => rmSync(scratch, { recursive: true, force: true }));
  const display = await openDisplay();
  cleanUps.push(display.close);
  const flags = [`--user-data-dir=${userData ?? scratch}`, `--force-device-scale-factor=${scale}`, '--disable-gpu'];
  const app = await _electron.launch({
    executablePath: findElectron(),
    args: ['-r', join(import.meta.dirname, 'electron-preload.cjs'), ...flags, appPath, `--db=${databasePath}`, ...args],
    cwd: scratch,
    env: { ...process.env, ...display.env, ZEROPHASE_THREADS: '' },
  });
  cleanUps.push(() => quit(app));
  const page = await app.firstWindow();
  const problems = watchForProblems(page);
  await page.waitForURL('zerophase://app/**');
  if (size) {
    await evaluateInMain(
      app,
      ({ BrowserWindow }, { width, height }) => BrowserWindow.getAllWindows()[0].setContentSize(width, height),
      size,
    );
    // A small screen may not have room for the size.
    await page.waitForFunction((width) => innerWidth === Math.min(width, screen.width), size.width);
  }
  return { page, saved: (action) => savedByElectron(app, scratch, action), problems, app, display };
}

function watchForProblems(page) {
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => {
    if (/Content.Security.Policy/i.test(message.text())) problems.push(message.text());
  });
  return problems;
}

/**
 * Opens the workstation on a database, in `chromium` (through `zerophase serve`) or in `electron`.
 *
 * Gives Playwright's `page`; `saved(action)`, the `{ name, bytes }` of the file that an action exports; `problems`,
 * the page's uncaught errors and policy violations so far; `close()`; and the host's own `server` or `app`.
 */
export async function launchWindow(host, { size = { width: 1280, height: 800 }, scale = 1, ...options }) {
  const missing = whatIsMissing(host);
  if (missing) throw new Error(`The window cannot open in ${host}: ${missing}`);
  const cleanUps = [];
  async function close() {
    try {
      while (cleanUps.length > 0) await cleanUps.pop()();
    } finally {
      if (cleanUps.length > 0) await close();
    }
  }
  try {
    const launch = host === 'electron' ? launchElectron : launchChromium;
    const window = await launch({ size, scale, ...options }, cleanUps);
    window.page.setDefaultTimeout(TIMEOUT_MS);
    return { ...window, close };
  } catch (error) {
    await close();
    throw error;
  }
}

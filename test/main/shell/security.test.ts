import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { writeBlob } from '../../support/blob.ts';
import { scratchFolder } from '../../support/cli.ts';
import { clientOf, fetchInPage } from '../../support/client.ts';
import { lacksHost } from '../../support/hosts.ts';
import { launchWindow } from '../../support/window.ts';

describe.skipIf(lacksHost('electron'))('in Electron', () => {
  let folder, window, page, app;
  /** A server of this test's own, which stands for the network and must never hear from the app. */
  let outside, outsideUrl;
  let connections = 0;

  beforeAll(async () => {
    outside = createServer((_, response) => response.end()).on('connection', () => (connections += 1));
    await once(outside.listen(0, '127.0.0.1'), 'listening');
    outsideUrl = `http://127.0.0.1:${outside.address().port}/`;
    folder = mkdtempSync(join(tmpdir(), 'zerophase-'));
    window = await launchWindow('electron', { databasePath: join(folder, 'studies.db') });
    ({ page, app } = window);
  });
  afterEach(() => expect(connections).toBe(0));
  afterAll(async () => {
    await window?.close();
    outside.close();
    rmSync(folder, { recursive: true });
  });

  it('the page is isolated and sandboxed, and has three functions of the shell and nothing of Node', async () => {
    const preferences = await app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
    );
    expect(preferences).toMatchObject({
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      nodeIntegrationInSubFrames: false,
      webSecurity: true,
      allowRunningInsecureContent: false,
      experimentalFeatures: false,
      webviewTag: false,
    });
    const names = ['require', 'process', 'Buffer', 'module', 'ipcRenderer'];
    expect(await page.evaluate((names) => names.filter((name) => name in globalThis), names)).toEqual([]);
    expect(await page.evaluate(() => Object.keys(globalThis.zerophase))).toEqual([
      'onCommand',
      'onClosing',
      'saveFile',
    ]);
  });

  it('the policy stops inline scripts, eval, and any request that leaves the app', async () => {
    await page.evaluate((url) => {
      globalThis.stopped = new Set();
      addEventListener('securitypolicyviolation', ({ effectiveDirective, blockedURI }) =>
        globalThis.stopped.add(`${effectiveDirective} ${blockedURI.split(':')[0]}`),
      );
      const add = (tag, properties) =>
        document.body.append(Object.assign(document.createElement(tag), { hidden: true, ...properties }));
      add('script', { textContent: 'globalThis.hasRun = true' });
      setTimeout('globalThis.hasRun = true');
      for (const tag of ['script', 'img', 'iframe']) add(tag, { src: url });
      fetch(url).catch(() => undefined);
    }, outsideUrl);
    await expect
      .poll(() => page.evaluate(() => [...globalThis.stopped].sort()), { timeout: 20_000 })
      .toEqual([
        'connect-src http',
        'frame-src http',
        'img-src http',
        'script-src eval',
        'script-src-elem http',
        'script-src-elem inline',
      ]);
    expect(await page.evaluate(() => globalThis.hasRun)).toBeUndefined();
  });

  it('the session refuses the network to the main process too, and no port is open', async () => {
    const outcome = await app.evaluate(({ net }, url) => net.fetch(url).then(() => 'answered', String), outsideUrl);
    expect(outcome).toContain('ERR_BLOCKED_BY_CLIENT');
    expect(await app.evaluate(() => process.getActiveResourcesInfo())).not.toContain('TCPServerWrap');
  });

  it('the private scheme serves nothing outside its assets', async () => {
    const paths = ['/../../../package.json', '/..%2f..%2f..%2fpackage.json', '/..%5c..%5cbuild/main.cjs'];
    for (const path of paths) expect((await fetchInPage(page)(path)).status).toBe(404);
  });

  it('permissions are denied', async () => {
    expect(await page.evaluate(() => Notification.requestPermission())).toBe('denied');
    for (const name of ['geolocation', 'camera', 'microphone', 'clipboard-read', 'midi']) {
      expect(await page.evaluate(async (name) => (await navigator.permissions.query({ name })).state, name)).toBe(
        'denied',
      );
    }
  });

  it('the page cannot choose where a file goes', async () => {
    const saved = await window.saved(() =>
      page.evaluate(() => globalThis.zerophase.saveFile('../../a.csv', new ArrayBuffer(3))),
    );
    expect(saved).toEqual({ name: 'a.csv', bytes: Buffer.alloc(3) });
    expect(await app.evaluate(() => globalThis.suggestedPath)).not.toContain('..');
    expect(await page.evaluate(() => globalThis.zerophase.saveFile('a.csv', 'text'))).toMatchObject({
      status: 'failed',
    });
  });

  it('the page can neither open a window nor navigate away', async () => {
    expect(await page.evaluate((url) => open(url), outsideUrl)).toBeNull();
    const outcome = await app.evaluate(async ({ BrowserWindow }, url) => {
      const windows = BrowserWindow.getAllWindows();
      const { webContents } = windows[0];
      const attempt = new Promise((resolve) => webContents.once('will-navigate', resolve));
      void webContents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
      return { isPrevented: (await attempt).defaultPrevented, url: webContents.getURL(), windows: windows.length };
    }, outsideUrl);
    expect(outcome).toEqual({ isPrevented: true, url: 'zerophase://app/', windows: 1 });
  });
});

it.skipIf(lacksHost('electron'))(
  "Chromium's own log of a run shows no request, for a dictionary or anything else",
  async () => {
    const folder = scratchFolder();
    const log = join(folder, 'net-log.json');
    const args = [`--log-net-log=${log}`, writeBlob(folder, 1)];
    const { page, app, close } = await launchWindow('electron', { databasePath: join(folder, 'studies.db'), args });
    try {
      const client = clientOf(fetchInPage(page));
      await expect.poll(() => client.send('GET', '/studies'), { timeout: 30_000 }).toHaveLength(1);
      await page.evaluate(() => document.body.appendChild(document.createElement('textarea')).focus());
      await page.keyboard.type('a mispeled wurd ');
      const checker = await app.evaluate(({ session }) => session.defaultSession.isSpellCheckerEnabled());
      expect(checker).toBe(false);
    } finally {
      await close();
    }
    const [constants, ...events] = readFileSync(log, 'utf8').split('\n');
    expect(constants).toContain('URL_REQUEST_START_JOB');
    expect(events.filter((line) => /"(url|host|address|address_list)":/.test(line))).toEqual([]);
  },
);

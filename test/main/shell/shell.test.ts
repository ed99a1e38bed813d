import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findElectron } from '../../../scripts/electron-binary.ts';
import { COMMANDS } from '../../../src/core/commands.ts';
import { parseLaunch } from '../../../src/main/shell/launch.ts';
import { writeBlob } from '../../support/blob.ts';
import { runBuilt, scratchFolder } from '../../support/cli.ts';
import { clientOf, fetchInPage } from '../../support/client.ts';
import { lacksHost } from '../../support/hosts.ts';
import { launchWindow, ROOT } from '../../support/window.ts';

const PATIENT = { timeout: 30_000 };

it.skipIf(process.platform === 'win32')(
  "takes files and a library from its arguments, and leaves Chromium's flags",
  () => {
    const args = ['--no-sandbox', 'app', '--db', '/a/b.db', '/a/scan.mat', 'file:///a/two%20words.npy'];
    expect(parseLaunch(args, true)).toEqual({ databasePath: '/a/b.db', paths: ['/a/scan.mat', '/a/two words.npy'] });
  },
);

describe.skipIf(lacksHost('electron'))('the Electron shell', () => {
  async function open(folder, options) {
    const window = await launchWindow('electron', {
      databasePath: join(folder, 'studies.db'),
      userData: join(folder, 'profile'),
      ...options,
    });
    onTestFinished(window.close);
    const names = async () =>
      (await clientOf(fetchInPage(window.page)).send('GET', '/studies')).map(({ name }) => name);
    const choose = (id) =>
      window.app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click({}), id);
    return { ...window, names, choose };
  }

  /** Answers every message box with one button, and gives a function that lists their messages. */
  async function answerMessages(app, response) {
    await app.evaluate(({ dialog }, response) => {
      globalThis.messages = [];
      dialog.showMessageBox = async (_window, { message, detail }) => {
        globalThis.messages.push(`${message} ${detail}`);
        return { response };
      };
    }, response);
    return () => app.evaluate(() => globalThis.messages);
  }

  it('opens the files that it is given, and those of a second launch, in one window', async () => {
    const folder = scratchFolder();
    const { app, display, names } = await open(folder, { args: [writeBlob(folder, 1)] });
    await expect.poll(names, PATIENT).toEqual(['blob-1']);
    const args = [
      '--no-sandbox',
      '--user-data-dir=' + join(folder, 'profile'),
      ROOT,
      '--db=studies.db',
      basename(writeBlob(folder, 2)),
    ];
    const second = spawn(findElectron(), args, {
      cwd: folder,
      env: { ...process.env, ...display.env },
      stdio: 'ignore',
    });
    onTestFinished(() => void second.kill());
    expect(await once(second, 'exit')).toEqual([0, null]);
    await expect.poll(names, PATIENT).toEqual(['blob-1', 'blob-2']);
    expect(app.windows()).toHaveLength(1);
  });

  it('has every command in its menus, and imports and backs up from them', async () => {
    const folder = scratchFolder();
    const { app, page, names, choose, saved } = await open(folder);
    const items = await app.evaluate(({ Menu }) =>
      Menu.getApplicationMenu().items.flatMap(({ submenu }) => submenu.items.map(({ id, label }) => ({ id, label }))),
    );
    for (const [id, { label, menu }] of Object.entries(COMMANDS)) if (menu) expect(items).toContainEqual({ id, label });

    await app.evaluate(
      ({ dialog }, filePaths) => void (dialog.showOpenDialog = async () => ({ filePaths })),
      [writeBlob(folder, 1)],
    );
    await choose('import-files');
    await expect.poll(names, PATIENT).toEqual(['blob-1']);

    const messages = await answerMessages(app, 0);
    const backup = await saved(() => choose('back-up'));
    expect(backup.name).toMatch(/^ZeroPhase library \d{4}-\d\d-\d\d\.db$/);
    await expect.poll(messages, PATIENT).toEqual([expect.stringContaining('has been backed up')]);
    writeFileSync(join(folder, 'copy.db'), backup.bytes);
    expect(runBuilt('studies', 'check', '--json', '--db', join(folder, 'copy.db')).json()).toMatchObject({
      studies: 1,
    });

    await page.evaluate(() => globalThis.zerophase.onCommand((id) => (globalThis.chosen = id)));
    await choose('find-vials');
    await expect.poll(() => page.evaluate(() => globalThis.chosen), PATIENT).toBe('find-vials');
  });

  it('opens at the size that it was left at', async () => {
    const folder = scratchFolder();
    const sizeOf = ({ app }) => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize());
    const first = await open(folder, { size: { width: 1010, height: 640 } });
    const size = await sizeOf(first);
    expect(size[0]).toBe(1010);
    await first.close();
    expect(await sizeOf(await open(folder, { size: null }))).toEqual(size);
  });

  it('stays open while an edit cannot be stored, and closes once it has been', async () => {
    const folder = scratchFolder();
    const { app, page, close } = await open(folder);
    await page.waitForLoadState('load');
    const messages = await answerMessages(app, 0);
    await page.evaluate(() => globalThis.zerophase.onClosing(() => Promise.reject(new Error('the disk is full.'))));
    await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    await expect.poll(messages, PATIENT).toEqual(['Some of your work has not been stored. the disk is full.']);

    await page.evaluate(() =>
      globalThis.zerophase.onClosing(async () => {
        await fetch('/api/studies');
        const headers = { 'Content-Type': 'application/json' };
        await fetch('/api/preferences', { method: 'PATCH', headers, body: '{"sideTab":"the last edit"}' });
      }),
    );
    await close();
    expect(readFileSync(join(folder, 'studies.db')).includes('the last edit')).toBe(true);
  });
});

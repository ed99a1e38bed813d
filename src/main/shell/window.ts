import { BrowserWindow, dialog, Menu } from 'electron';
import { join } from 'node:path';
import { logTrace } from '../store/error-log.ts';
import { flushBeforeClosing } from './closing.ts';
import { APP_URL } from './scheme.ts';
import { readWindowState, storeWindowState } from './window-state.ts';

function offerReloadAfterCrash(window: BrowserWindow): void {
  window.webContents.on('render-process-gone', async (_event, { reason }) => {
    if (reason === 'clean-exit') return;
    logTrace('the window', { kind: `process ended (${reason})`, frames: [] });
    const { response } = await dialog.showMessageBox(window, {
      type: 'error',
      message: reason === 'oom' ? 'The window ran out of memory.' : 'The window stopped.',
      detail: 'Your studies are in the library, and are not affected.',
      buttons: ['Open it again', 'Quit'],
    });
    if (response === 0) window.reload();
    else window.close();
  });
}

/** Electron gives text no menu of its own. */
function addTextMenu(window: BrowserWindow): void {
  window.webContents.on('context-menu', (_event, { isEditable, selectionText }) => {
    if (!isEditable && !selectionText) return;
    const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
    Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
}

/** `statePath` is the file that remembers the window's size and place. */
export function createWindow(statePath: string): BrowserWindow {
  const { maximized, ...bounds } = readWindowState(statePath);
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 960,
    minHeight: 600,
    title: 'ZeroPhase',
    icon: join(__dirname, 'icon.png'),
    backgroundColor: '#101317',
    webPreferences: {
      preload: join(__dirname, 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (maximized) window.maximize();
  window.on('close', () => storeWindowState(statePath, window));
  flushBeforeClosing(window);
  offerReloadAfterCrash(window);
  addTextMenu(window);
  return window;
}

export async function loadWorkstation(window: BrowserWindow): Promise<void> {
  // It fails when the window is closed or reloaded before it has loaded.
  await window.loadURL(APP_URL).catch(() => undefined);
}

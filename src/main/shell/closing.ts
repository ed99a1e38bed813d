import { dialog, type BrowserWindow } from 'electron';
import { CHANNELS } from './channels.ts';

/** A page that hangs must not keep its window open for ever. */
const FLUSH_MS = 10_000;

/** Has the page store its last edits, and gives the reason if it could not. */
function flush({ webContents }: BrowserWindow): Promise<string | null> {
  let timer: NodeJS.Timeout;
  return new Promise<string | null>((resolve) => {
    timer = setTimeout(resolve, FLUSH_MS, 'The window is not answering.');
    webContents.ipc.once(CHANNELS.flushed, (_event, failure: unknown) =>
      resolve(typeof failure === 'string' ? failure : null),
    );
    webContents.send(CHANNELS.closing);
  }).finally(() => clearTimeout(timer));
}

async function mayClose(window: BrowserWindow): Promise<boolean> {
  const failure = await flush(window);
  if (failure === null || window.isDestroyed()) return true;
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    message: 'Some of your work has not been stored.',
    detail: failure,
    buttons: ['Keep the window open', 'Close without it'],
    cancelId: 0,
  });
  return response === 1;
}

/** Closes the window only once its edits are on the disk, or the user has given them up. */
export function flushBeforeClosing(window: BrowserWindow): void {
  let isClosing = false;
  window.on('close', async (event) => {
    if (window.webContents.isCrashed() || window.webContents.isLoadingMainFrame()) return;
    event.preventDefault();
    if (isClosing) return;
    isClosing = true;
    if ((await mayClose(window)) && !window.isDestroyed()) window.destroy();
    isClosing = false;
  });
}

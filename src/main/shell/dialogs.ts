import { dialog, type BrowserWindow } from 'electron';
import { messageOf } from '../../core/errors.ts';
import { APP_VERSION } from '../../core/version.ts';
import { logUnexpected } from '../store/error-log.ts';
import { openWorkstation, type Workstation } from '../workstation.ts';
import type { NativeActions } from './menu.ts';
import { chooseTarget } from './saving.ts';

async function showingFailure(window: BrowserWindow, message: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    logUnexpected('a menu command', error);
    if (!window.isDestroyed())
      await dialog.showMessageBox(window, { type: 'error', message, detail: messageOf(error) });
  }
}

/** Opens a library or, if it cannot be opened, says why and offers another. Null if the user would rather quit. */
export async function openLibrary(path: string): Promise<{ workstation: Workstation; path: string } | null> {
  try {
    return { workstation: openWorkstation(path), path };
  } catch (error) {
    logUnexpected('opening the library', error);
    console.error(`zerophase: ${messageOf(error)}`);
    const { response } = await dialog.showMessageBox({
      type: 'error',
      title: 'ZeroPhase',
      message: 'The study library cannot be opened.',
      detail: messageOf(error),
      buttons: ['Quit', 'Open another library…'],
    });
    if (response === 0) return null;
    const { filePaths } = await dialog.showOpenDialog({ title: 'Open a library or a backup', defaultPath: path });
    return openLibrary(filePaths[0] ?? path);
  }
}

export async function importPaths(window: BrowserWindow, workstation: Workstation, paths: string[]): Promise<void> {
  if (paths.length > 0) await showingFailure(window, 'The import failed.', () => workstation.importPaths(paths));
}

export function nativeActions(window: BrowserWindow, workstation: Workstation, libraryPath: string): NativeActions {
  async function chooseImport(title: string, kind: 'openFile' | 'openDirectory'): Promise<void> {
    const { filePaths } = await dialog.showOpenDialog(window, { title, properties: [kind, 'multiSelections'] });
    await importPaths(window, workstation, filePaths);
  }
  async function backUp(): Promise<void> {
    const target = await chooseTarget(window, `ZeroPhase library ${new Date().toISOString().slice(0, 10)}.db`);
    if (!target) return;
    await workstation.backUp(target);
    await dialog.showMessageBox(window, { type: 'info', message: 'The library has been backed up.', detail: target });
  }
  return {
    'import-files': () => chooseImport('Import files', 'openFile'),
    'import-folder': () => chooseImport('Import a folder', 'openDirectory'),
    'back-up': () => showingFailure(window, 'The library was not backed up.', backUp),
    about: () =>
      dialog.showMessageBox(window, {
        type: 'info',
        title: 'About ZeroPhase',
        message: `ZeroPhase ${APP_VERSION}`,
        detail: [
          'Deblurs and measures magnetic particle imaging scans. For research; not a medical device.',
          `Library: ${libraryPath}`,
          `MIT licence. Runs on Electron ${process.versions.electron}.`,
        ].join('\n\n'),
      }),
  };
}

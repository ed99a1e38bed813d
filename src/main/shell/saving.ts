import { homedir } from 'node:os';
import { basename, dirname, extname, join } from 'node:path';
import { app, type BrowserWindow, dialog } from 'electron';
import type { SaveOutcome } from '../../core/commands.ts';
import { messageOf } from '../../core/errors.ts';
import { writeFileAtomically } from '../../formats/io/atomic-file.ts';
import { CHANNELS } from './channels.ts';
import { APP_ORIGIN } from './scheme.ts';

let lastFolder: string | undefined;

function documentsFolder(): string {
  try {
    return app.getPath('documents');
  } catch {
    // Windows has none while a network profile is out of reach.
    return homedir();
  }
}

/** Asks where to put a file, starting from where the last one went. Null if the user thinks better of it. */
export async function chooseTarget(window: BrowserWindow, suggestedName: string): Promise<string | null> {
  const extension = extname(suggestedName).slice(1);
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(lastFolder ?? documentsFolder(), basename(suggestedName)),
    filters: extension ? [{ name: `${extension.toUpperCase()} file`, extensions: [extension] }] : [],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  if (canceled || !filePath) return null;
  lastFolder = dirname(filePath);
  return filePath;
}

/** Lets the page save bytes. It suggests a name, but only the user chooses a path, and the page never learns it. */
export function setUpSaving(window: BrowserWindow): void {
  window.webContents.ipc.handle(
    CHANNELS.saveFile,
    async (event, name: unknown, bytes: unknown): Promise<SaveOutcome> => {
      if (event.senderFrame?.origin !== APP_ORIGIN || typeof name !== 'string' || !(bytes instanceof ArrayBuffer)) {
        return { status: 'failed', message: 'this is not a file that the window can save.' };
      }
      try {
        const path = await chooseTarget(window, name);
        if (!path) return { status: 'cancelled' };
        writeFileAtomically(path, new Uint8Array(bytes));
        return { status: 'saved', name: basename(path) };
      } catch (error) {
        return { status: 'failed', message: messageOf(error) };
      }
    },
  );
}

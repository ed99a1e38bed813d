import { contextBridge, ipcRenderer } from 'electron';
import type { CommandId, DesktopBridge } from '../../core/commands.ts';
import { messageOf } from '../../core/errors.ts';
import { CHANNELS } from './channels.ts';

// One listener of each kind, so that a page that registers again is not called twice.
let runCommand: ((id: CommandId) => void) | undefined;
let flushEdits: (() => Promise<void>) | undefined;

ipcRenderer.on(CHANNELS.command, (_event, id: CommandId) => runCommand?.(id));
ipcRenderer.on(CHANNELS.closing, async () => {
  try {
    await flushEdits?.();
    ipcRenderer.send(CHANNELS.flushed, null);
  } catch (error) {
    ipcRenderer.send(CHANNELS.flushed, messageOf(error));
  }
});

const bridge: DesktopBridge = {
  onCommand(listener) {
    runCommand = listener;
  },
  onClosing(flush) {
    flushEdits = flush;
  },
  saveFile: (suggestedName, bytes) => ipcRenderer.invoke(CHANNELS.saveFile, suggestedName, bytes),
};
contextBridge.exposeInMainWorld('zerophase', bridge);

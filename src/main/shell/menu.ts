import { Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import { COMMANDS, MENUS, type CommandId } from '../../core/commands.ts';
import { CHANNELS } from './channels.ts';

type Item = MenuItemConstructorOptions;

/** What the shell does itself, as it has the system's dialogs. */
export type NativeActions = Partial<Record<CommandId, () => void>> & { about(): void };

const SEPARATOR: Item = { type: 'separator' };
const isMac = process.platform === 'darwin';

function commandItem(id: CommandId, window: BrowserWindow, actions: NativeActions): Item {
  const { label, keys, native } = COMMANDS[id];
  return {
    id,
    label,
    accelerator: keys,
    // The page listens for the keys, so the menu only shows them.
    registerAccelerator: false,
    click(_item, _window, { triggeredByAccelerator }) {
      // macOS registers them regardless, and hands on those that the page left alone, as it does in a text field.
      if (isMac && triggeredByAccelerator) {
        if (id === 'undo' || id === 'redo') window.webContents[id]();
      } else if (native) actions[id]?.();
      else window.webContents.send(CHANNELS.command, id);
    },
  };
}

export function setUpMenu(window: BrowserWindow, actions: NativeActions): void {
  const standard: Record<(typeof MENUS)[number], Item[]> = {
    File: [SEPARATOR, { role: isMac ? 'close' : 'quit' }],
    Edit: [SEPARATOR, { role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }],
    View: [SEPARATOR, { role: 'togglefullscreen' }],
    Tools: [],
    Help: [SEPARATOR, { id: 'about', label: 'About ZeroPhase', click: actions.about }],
  };
  const menus = MENUS.map((menu): Item => {
    const ids = (Object.keys(COMMANDS) as CommandId[]).filter((id) => COMMANDS[id].menu === menu);
    const items = ids.flatMap((id) => [
      ...(COMMANDS[id].startsGroup ? [SEPARATOR] : []),
      commandItem(id, window, actions),
    ]);
    return { label: `&${menu}`, submenu: [...items, ...standard[menu]] };
  });
  Menu.setApplicationMenu(Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...menus] : menus));
}

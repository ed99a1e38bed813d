export const MENUS = ['File', 'Edit', 'View', 'Tools', 'Help'] as const;

export interface Command {
  readonly label: string;
  /** Null for a command that only has a key. */
  readonly menu: (typeof MENUS)[number] | null;
  /** As Electron writes an accelerator. The window listens for the keys itself, so that they work in a browser too. */
  readonly keys?: string;
  /** Keys that do the same, and that no menu shows. */
  readonly otherKeys?: string;
  /** A menu draws a line above it. */
  readonly startsGroup?: boolean;
  /** Chosen from a native menu, it is carried out by the shell, which has the system's dialogs. */
  readonly native?: boolean;
}

const commands = {
  'import-files': { label: 'Import files…', menu: 'File', keys: 'CmdOrCtrl+O', native: true },
  'import-folder': { label: 'Import a folder…', menu: 'File', keys: 'CmdOrCtrl+Shift+O', native: true },
  simulate: { label: 'New simulated study…', menu: 'File', keys: 'CmdOrCtrl+M' },
  report: { label: 'Report…', menu: 'File', keys: 'CmdOrCtrl+P', startsGroup: true },
  figure: { label: 'Export figure…', menu: 'File', keys: 'CmdOrCtrl+G' },
  export: { label: 'Export…', menu: 'File', keys: 'CmdOrCtrl+E' },
  'save-pane': { label: 'Save pane as PNG…', menu: 'File', keys: 'CmdOrCtrl+Shift+E' },
  'back-up': { label: 'Back up library…', menu: 'File', startsGroup: true, native: true },

  undo: { label: 'Undo', menu: 'Edit', keys: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', menu: 'Edit', keys: 'CmdOrCtrl+Shift+Z', otherKeys: 'CmdOrCtrl+Y' },
  'delete-annotation': { label: 'Delete annotation', menu: 'Edit', keys: 'Delete', startsGroup: true },
  search: { label: 'Search studies', menu: 'Edit', keys: 'CmdOrCtrl+F' },

  'zoom-in': { label: 'Zoom in', menu: 'View', keys: 'Plus' },
  'zoom-out': { label: 'Zoom out', menu: 'View', keys: '-' },
  'zoom-fit': { label: 'Fit to pane', menu: 'View', keys: '0' },
  'window-auto': { label: 'Automatic window', menu: 'View', keys: 'A', startsGroup: true },
  'window-reset': { label: 'Reset window', menu: 'View', keys: 'Shift+A' },
  'layout-fit': { label: 'All panes', menu: 'View', keys: '1', startsGroup: true },
  'layout-single': { label: 'One pane', menu: 'View', keys: '2' },
  'layout-wipe': { label: 'Before and after', menu: 'View', keys: '3' },
  'layout-planes': { label: 'Three planes', menu: 'View', keys: '4' },
  'next-slice': { label: 'Next slice', menu: 'View', keys: 'PageDown', startsGroup: true },
  'previous-slice': { label: 'Previous slice', menu: 'View', keys: 'PageUp' },
  'next-frame': { label: 'Next frame', menu: 'View', keys: '.' },
  'previous-frame': { label: 'Previous frame', menu: 'View', keys: ',' },
  'toggle-library': { label: 'Show or hide the studies', menu: 'View', keys: 'CmdOrCtrl+B', startsGroup: true },
  'toggle-annotations': { label: 'Hide the annotations', menu: 'View', keys: 'O' },
  'psf-view': { label: 'Point spread function…', menu: 'View' },

  'tool-select': { label: 'Select', menu: 'Tools', keys: 'V' },
  'tool-pan': { label: 'Pan', menu: 'Tools', keys: 'H' },
  'tool-window': { label: 'Window and level', menu: 'Tools', keys: 'W' },
  'tool-profile': { label: 'Profile line', menu: 'Tools', keys: 'L', startsGroup: true },
  'tool-vessel': { label: 'Vessel: click its ends to grade a stenosis', menu: 'Tools', keys: 'C' },
  'tool-source': { label: 'Source: click to measure its iron', menu: 'Tools', keys: 'S' },
  'tool-ruler': { label: 'Ruler', menu: 'Tools', keys: 'M' },
  'tool-arrow': { label: 'Arrow', menu: 'Tools', keys: 'P' },
  'tool-text': { label: 'Text', menu: 'Tools', keys: 'T' },
  'tool-rectangle': { label: 'Rectangle', menu: 'Tools', keys: 'R' },
  'tool-ellipse': { label: 'Ellipse', menu: 'Tools', keys: 'E' },
  'tool-sphere': { label: 'Sphere', menu: 'Tools', keys: 'B' },
  'tool-outline': { label: 'Freehand outline', menu: 'Tools', keys: 'D' },
  'tool-threshold': { label: 'Threshold region', menu: 'Tools', keys: 'G' },
  'find-vials': { label: 'Find vials', menu: 'Tools', keys: 'F', startsGroup: true },
  resolution: { label: 'Resolution…', menu: 'Tools' },
  experiment: { label: 'Experiment…', menu: 'Tools', keys: 'X' },
  'run-all': { label: 'Run all methods', menu: 'Tools', keys: 'CmdOrCtrl+Enter' },
  'cancel-all': { label: 'Cancel all jobs', menu: 'Tools', keys: 'CmdOrCtrl+.' },

  help: { label: 'Keyboard and mouse', menu: 'Help', keys: 'F1' },
  'save-log': { label: 'Save the error log…', menu: 'Help' },
} as const satisfies Record<string, Command>;

export type CommandId = keyof typeof commands;

/** One table for the native menus, the window's shortcuts, its tooltips and its help sheet. */
export const COMMANDS: Readonly<Record<CommandId, Command>> = commands;

export type SaveOutcome =
  { status: 'saved'; name: string } | { status: 'cancelled' } | { status: 'failed'; message: string };

/** What the preload offers as `window.zerophase`. A browser has none. */
export interface DesktopBridge {
  onCommand(listener: (id: CommandId) => void): void;
  /** The window closes once `flush` has resolved. If it rejects, the user is asked first. */
  onClosing(flush: () => Promise<void>): void;
  saveFile(suggestedName: string, bytes: ArrayBuffer): Promise<SaveOutcome>;
}

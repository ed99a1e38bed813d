import { app, nativeTheme } from 'electron';
import isInstallerRun from 'electron-squirrel-startup';
import { join } from 'node:path';
import { logUnexpected } from '../store/error-log.ts';
import { importPaths, nativeActions, openLibrary } from './dialogs.ts';
import { claimInstance } from './instance.ts';
import { parseLaunch } from './launch.ts';
import { setUpMenu } from './menu.ts';
import { setUpSaving } from './saving.ts';
import { registerScheme, serveOnScheme } from './scheme.ts';
import { setUpSecurity } from './security.ts';
import { createWindow, loadWorkstation } from './window.ts';

/** `npm start` tells this from an Electron that could not start at all. */
const EXIT_LIBRARY_REFUSED = 3;

async function main(): Promise<void> {
  process.on('uncaughtExceptionMonitor', (error) => logUnexpected('the main process', error));
  process.on('unhandledRejection', (error) => logUnexpected('the main process', error));
  const launch = parseLaunch(process.argv.slice(1), Boolean(process.defaultApp));
  const windowStatePath = join(app.getPath('userData'), 'window.json');
  const onOpen = claimInstance(launch);
  if (!onOpen) return app.quit();
  registerScheme();
  setUpSecurity();
  await app.whenReady();
  nativeTheme.themeSource = 'dark';

  const library = await openLibrary(launch.databasePath);
  if (!library) return app.exit(EXIT_LIBRARY_REFUSED);
  const { workstation } = library;
  serveOnScheme(workstation.api);
  app.once('will-quit', (event) => {
    event.preventDefault();
    void workstation.close().finally(() => app.exit());
  });
  app.on('window-all-closed', () => app.quit());

  const window = createWindow(windowStatePath);
  setUpMenu(window, nativeActions(window, workstation, library.path));
  setUpSaving(window);
  await loadWorkstation(window);
  onOpen((paths) => {
    if (window.isDestroyed()) return;
    if (window.isMinimized()) window.restore();
    window.focus();
    void importPaths(window, workstation, paths);
  });
}

// Windows' installer runs the app to make its shortcuts, and the import above has then arranged to quit.
if (!isInstallerRun) void main();

import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where this user's library and error log are kept. */
export function dataFolder(): string {
  const { APPDATA, XDG_DATA_HOME } = process.env;
  const folders: Partial<Record<NodeJS.Platform, string>> = {
    win32: APPDATA,
    darwin: join(homedir(), 'Library', 'Application Support'),
  };
  return join(folders[process.platform] || XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'ZeroPhase');
}

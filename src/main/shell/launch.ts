import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { defaultDatabasePath } from '../store/database.ts';

export interface Launch {
  databasePath: string;
  /** Files and folders to import. */
  paths: string[];
}

/** Reads `ZeroPhase [--db FILE] [FILE...]`. Any other flag is Chromium's. */
export function parseLaunch(args: string[], firstIsApp: boolean): Launch {
  const options = { db: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, options, strict: false, allowPositionals: true });
  return {
    databasePath: resolve(typeof values.db === 'string' && values.db ? values.db : defaultDatabasePath()),
    // A Linux file manager passes addresses.
    paths: positionals
      .slice(firstIsApp ? 1 : 0)
      .map((arg) => (arg.startsWith('file:///') ? fileURLToPath(arg) : resolve(arg))),
  };
}

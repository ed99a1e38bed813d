import type { Database } from 'better-sqlite3';
import { replaceFile } from './atomic-file.ts';
import { checkIsNoOpenLibrary } from './database-use.ts';

export const OWNER_ONLY = 0o600;

/** Writes a consistent copy, while others go on reading and writing. `target` appears whole or not at all. */
export function copyDatabase(db: Database, target: string): void {
  replaceFile(target, OWNER_ONLY, (path) => {
    db.prepare('VACUUM INTO ?').run(path);
    // A large copy takes minutes, in which someone may have opened the file that it is to replace.
    checkIsNoOpenLibrary(target, db.name);
  });
}

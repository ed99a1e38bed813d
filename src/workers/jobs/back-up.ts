import Sqlite from 'better-sqlite3';
import { InputError, messageOf } from '../../core/errors.ts';
import { copyDatabase } from '../../formats/io/database-copy.ts';

interface Failure {
  message: string;
  code: string | undefined;
  syscall: string | undefined;
}

/** Copies a library. A failure is returned, since the code that explains it would not survive being thrown. */
export function run({ path, target, timeout }: { path: string; target: string; timeout: number }): Failure | null {
  let db: Sqlite.Database | undefined;
  try {
    db = new Sqlite(path, { readonly: true, timeout });
    copyDatabase(db, target);
    return null;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, syscall } = error as NodeJS.ErrnoException;
    return { message: messageOf(error), code, syscall };
  } finally {
    db?.close();
  }
}

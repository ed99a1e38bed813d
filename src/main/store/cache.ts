import { deserialize, serialize } from 'node:v8';
import Sqlite from 'better-sqlite3';
import type { CacheKey } from '../../core/analysis/store.ts';
import { APP_VERSION } from '../../core/version.ts';
import type { Database } from './database.ts';
import { sha256 } from './rows.ts';
import type { StoredPixels } from './scan-pixels.ts';

/** A scan keeps this many entries of each kind, which is enough for every image that it measures, and for a long undo. */
const MAX_ENTRIES_PER_KIND = 40;

/** Another version's methods may differ, so the version is part of every key. */
function rowKeyOf(scan: string, [kind, ...inputs]: CacheKey): { scan: string; kind: string; key: string } {
  return { scan, kind, key: sha256(Buffer.from(JSON.stringify([APP_VERSION, inputs]))) };
}

/** Gives null for an entry that is missing, damaged, or written by a newer runtime. */
export function readCached(db: Database, scan: string, key: CacheKey): { value: unknown } | null {
  const row = db
    .prepare('SELECT sha256, bytes FROM cache WHERE scan = @scan AND kind = @kind AND key = @key')
    .get(rowKeyOf(scan, key)) as StoredPixels | undefined;
  if (!row || sha256(row.bytes) !== row.sha256) return null;
  try {
    return { value: deserialize(row.bytes) };
  } catch {
    return null;
  }
}

/** The value can always be made again, so a library that cannot take it now goes without. */
export function writeCached(db: Database, scan: string, key: CacheKey, value: unknown): void {
  // Unlike JSON, this form keeps NaN, infinities and typed arrays.
  const bytes = serialize(value);
  const row = rowKeyOf(scan, key);
  try {
    db.transaction(() => {
      db.prepare('INSERT OR REPLACE INTO cache VALUES (@scan, @kind, @key, @sha256, @bytes)').run({
        ...row,
        sha256: sha256(bytes),
        bytes,
      });
      db.prepare(
        `DELETE FROM cache WHERE rowid IN
           (SELECT rowid FROM cache WHERE scan = ? AND kind = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)`,
      ).run(scan, row.kind, MAX_ENTRIES_PER_KIND);
    }).immediate();
  } catch (error) {
    if (!(error instanceof Sqlite.SqliteError)) throw error;
  }
}

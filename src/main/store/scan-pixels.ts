import type { Database } from './database.ts';
import { insertRow } from './rows.ts';

/** SQLite holds two copies of a value while it stores it, so no row gets more of an image than this. */
const PART_BYTES = 2 ** 23;
const MATCHES_KEY = 'scan = @scan AND kind = @kind AND frame = @frame';

export interface StoredPixels {
  sha256: string;
  bytes: Uint8Array;
}

interface PixelsKey {
  scan: string;
  kind: string;
  frame: number;
}

export function insertScanPixels(db: Database, key: PixelsKey, { sha256, bytes }: StoredPixels): void {
  insertRow(db, 'scan_pixels', { ...key, sha256, bytes: bytes.subarray(0, PART_BYTES) });
  for (let start = PART_BYTES; start < bytes.length; start += PART_BYTES) {
    insertRow(db, 'scan_pixel_parts', { ...key, start, bytes: bytes.subarray(start, start + PART_BYTES) });
  }
}

/** The parts joined, and not yet checked against their checksum. */
export function selectScanPixels(db: Database, key: PixelsKey): StoredPixels | undefined {
  return db.transaction(() => {
    const first = db.prepare(`SELECT sha256, bytes FROM scan_pixels WHERE ${MATCHES_KEY}`).get(key) as
      StoredPixels | undefined;
    const parts = `FROM scan_pixel_parts WHERE ${MATCHES_KEY}`;
    const moreBytes = Number(db.prepare(`SELECT total(length(bytes)) ${parts}`).pluck().get(key));
    if (!first || moreBytes === 0) return first;
    const bytes = new Uint8Array(first.bytes.length + moreBytes);
    bytes.set(first.bytes);
    let filled = first.bytes.length;
    for (const part of db
      .prepare(`SELECT bytes ${parts} ORDER BY start`)
      .pluck()
      .iterate(key) as Iterable<Uint8Array>) {
      bytes.set(part, filled);
      filled += part.length;
    }
    return { sha256: first.sha256, bytes };
  })();
}

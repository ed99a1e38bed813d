import Sqlite, { type Database } from 'better-sqlite3';
import { idFor, type OldScanRow, type OldStudyRow } from './version-2-records.ts';
import { type Cells, type Ids, type MigratedStudy, migrateStudy, withScanId } from './version-3-records.ts';
import { VERSION_3_TABLES } from './version-3-tables.ts';

/** Children come before their parents. */
const OLD_TABLES = ['result_pixels', 'results', 'scan_pixels', 'annotations', 'scans', 'studies'];

/** Copies the rows that `where` picks to the new table, with the `kept` columns as they are and `cells` in the others. */
function copyRows(db: Database, table: string, kept: string, where: string, key: unknown[], cells: Cells): void {
  const values = Object.values(cells).map((cell) => (cell && typeof cell === 'object' ? JSON.stringify(cell) : cell));
  db.prepare(
    `INSERT INTO ${table} (${Object.keys(cells).join(', ')}, ${kept})
     SELECT ${values.map(() => '?').join(', ')}, ${kept} FROM old_${table} WHERE ${where}`,
  ).run(...values, ...key);
}

/** Pixels are deleted as soon as they are copied, so that their pages are used again and the file does not double. */
function movePixels(db: Database, table: string, kept: string, owner: string, key: unknown[], id: string): void {
  const where = `study = ? AND ${owner} = ?`;
  copyRows(db, table, kept, where, key, { [owner]: id });
  db.prepare(`DELETE FROM old_${table} WHERE ${where}`).run(...key);
}

/** A damaged study keeps its pixels and reads as damaged, as it did before, and the rest of the library still opens. */
function migratedOrDamaged(db: Database, study: OldStudyRow, rows: readonly OldScanRow[], ids: Ids): MigratedStudy {
  try {
    return migrateStudy(db, study, rows, ids);
  } catch (error) {
    if (error instanceof Sqlite.SqliteError) throw error;
    return {
      study: { subjects: [], regions: [], calibrations: [] },
      scans: rows.map(({ settings, measurement }) => ({
        cells: { settings, analysis: measurement, overlays: [] },
        marks: [],
      })),
    };
  }
}

function migratedRecipe(json: string, ids: Ids): unknown {
  try {
    const recipe = JSON.parse(json) as { psf: { scan?: number } | null };
    return { ...recipe, psf: withScanId(recipe.psf, ids) };
  } catch {
    return json;
  }
}

function moveStudy(db: Database, study: OldStudyRow): void {
  const rowsOf = <T>(table: string): T[] =>
    db.prepare(`SELECT * FROM old_${table} WHERE study = ? ORDER BY number`).all(study.id) as T[];
  const scans = rowsOf<OldScanRow>('scans');
  const results = rowsOf<{ number: number; scan: number; recipe: string }>('results');
  const ids = new Map([...scans, ...results].map(({ number }) => [number, idFor(study, number)]));
  const migrated = migratedOrDamaged(db, study, scans, ids);
  const byNumber = 'study = ? AND number = ?';

  // Nothing says whether a study was edited after it was restored from a file, so that file's checksum is dropped.
  copyRows(db, 'studies', 'id, name, scanner, tags, created_at, trashed_at, report, notes', 'id = ?', [study.id], {
    ...migrated.study,
    active_scan: ids.get(study.active_scan) ?? null,
  });
  const insertMark = db.prepare('INSERT INTO marks (scan, id, position, mark) VALUES (?, ?, ?, ?)');
  for (const [position, { number, date, tracer }] of scans.entries()) {
    const id = idFor(study, number);
    const key = [study.id, number];
    const { cells, marks } = migrated.scans[position];
    const own = { id, position, date: date ?? study.date, time: '', tracer: tracer ?? study.tracer };
    copyRows(db, 'scans', 'study, name, role, source_sha256, origin, geometry', byNumber, key, { ...own, ...cells });
    for (const [nth, mark] of marks.entries()) insertMark.run(id, mark.id, nth, JSON.stringify(mark));
    movePixels(db, 'scan_pixels', 'kind, frame, sha256, bytes', 'scan', key, id);
  }
  for (const { number, scan, recipe } of results) {
    const id = idFor(study, number);
    const key = [study.id, number];
    const cells = { id, scan: idFor(study, scan), position: number, recipe: migratedRecipe(recipe, ids) };
    copyRows(
      db,
      'results',
      'frame, geometry, outcome, psnr, trust, app_version, created_at, kept_as',
      byNumber,
      key,
      cells,
    );
    movePixels(db, 'result_pixels', 'kind, sha256, bytes', 'result', key, id);
  }
}

/**
 * Format 3 stores subjects, regions and calibrations once for a study, refers to everything by id, and holds what is measured
 * apart from the view. A PSF may have two core sizes and a departure, and a result may be stored on its working grid.
 */
export function toVersion3(db: Database): void {
  db.exec('DROP INDEX scans_by_source');
  for (const table of OLD_TABLES) db.exec(`ALTER TABLE ${table} RENAME TO old_${table}`);
  db.exec(VERSION_3_TABLES);
  // The id of a study that was deleted is never given again.
  db.exec(`INSERT INTO sqlite_sequence SELECT 'studies', seq FROM sqlite_sequence WHERE name = 'old_studies'`);
  for (const study of db.prepare('SELECT * FROM old_studies ORDER BY id').all()) moveStudy(db, study as OldStudyRow);
  for (const table of OLD_TABLES) db.exec(`DROP TABLE old_${table}`);
}

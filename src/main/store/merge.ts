import { InputError } from '../../core/errors.ts';
import { MAX_NOTES_LENGTH, type ScanFields, type ScanRecord, type Study } from '../../core/study/records.ts';
import { identityOf } from '../../core/study/subjects.ts';
import type { Database } from './database.ts';
import { updateRow } from './rows.ts';
import { updateScan } from './scans.ts';
import { readStudy, updateStudy } from './studies.ts';

/** The columns of each table that hold the number of a scan or a result. */
const NUMBERED = {
  scans: ['number'],
  annotations: ['scan'],
  scan_pixels: ['scan'],
  scan_pixel_parts: ['scan'],
  results: ['number', 'scan'],
  result_pixels: ['result'],
};

/** All in a scan's record that names another scan or a result, or leans on its study, as it must be in the other study. */
function movedFields(scan: ScanRecord, from: Study, into: Study, offset: number): Partial<ScanFields> {
  const key = (old: string): string =>
    old.replace(/^(scan|result):(\d+)$/, (_, kind: string, number: string) => `${kind}:${Number(number) + offset}`);
  const { settings, view, review } = scan;
  const { otherPsf } = settings;
  const { subject, date, tracer } = identityOf(from, scan);
  return {
    date,
    subject: subject === into.subject ? null : subject,
    tracer: tracer === into.tracer ? null : tracer,
    settings: {
      ...settings,
      otherPsf: otherPsf?.kind === 'measured' ? { ...otherPsf, scan: otherPsf.scan + offset } : otherPsf,
    },
    view: {
      ...view,
      panes: view.panes.map(key),
      wipe: { ...view.wipe, before: key(view.wipe.before), after: key(view.wipe.after) },
      windows: Object.fromEntries(Object.entries(view.windows).map(([old, window]) => [key(old), window])),
    },
    review: {
      ...review,
      measurement: { ...review.measurement, quantifyOn: key(review.measurement.quantifyOn) },
      overlay: review.overlay && { ...review.overlay, scan: review.overlay.scan + offset },
    },
  };
}

function mergeOne(db: Database, from: Study, into: Study): void {
  if (from.calibration && into.calibration && from.calibration.id !== into.calibration.id)
    throw new InputError(
      `“${from.name}” and “${into.name}” use different calibrations. Give both the same one, then merge them.`,
    );
  const findings = typeof from.report.findings === 'string' ? from.report.findings : '';
  const scanner = from.scanner && into.scanner && from.scanner !== into.scanner ? `Scanner: ${from.scanner}` : '';
  const written = [scanner, from.notes, findings].filter((text) => text.trim());
  const notes = [into.notes, ...(written.length > 0 ? [`From “${from.name}”:`, ...written] : [])]
    .filter(Boolean)
    .join('\n\n');
  if (notes.length > MAX_NOTES_LENGTH)
    throw new InputError('the notes of these studies are too long together. Shorten some, then merge them.');

  const lastNumber = (id: number): number =>
    Number(db.prepare('SELECT last_number FROM studies WHERE id = ?').pluck().get(id));
  const offset = lastNumber(into.id);
  db.prepare(
    `UPDATE results SET recipe = json_set(recipe, '$.psf.scan', (recipe ->> '$.psf.scan') + CAST(? AS INTEGER)) WHERE study = ? AND recipe ->> '$.psf.kind' = 'measured'`,
  ).run(offset, from.id);
  for (const [table, columns] of Object.entries(NUMBERED)) {
    const shifts = columns.map((column) => `${column} = ${column} + @offset`).join(', ');
    db.prepare(`UPDATE ${table} SET study = @into, ${shifts} WHERE study = @from`).run({
      offset,
      into: into.id,
      from: from.id,
    });
  }
  updateRow(db, 'studies', { id: into.id }, { lastNumber: offset + lastNumber(from.id) });
  for (const scan of from.scans) updateScan(db, into.id, scan.number + offset, movedFields(scan, from, into, offset));
  const tags = [...new Set([...into.tags, ...from.tags])];
  updateStudy(db, into.id, {
    notes,
    tags,
    scanner: into.scanner || from.scanner,
    calibration: into.calibration ?? from.calibration,
  });
  db.prepare('DELETE FROM studies WHERE id = ?').run(from.id);
}

/** Moves the scans, results, annotations and notes of other studies into one, all or none. */
export function mergeStudies(db: Database, into: number, others: readonly number[]): void {
  db.transaction(() => {
    // A scan's rows move table by table.
    db.pragma('defer_foreign_keys = ON');
    for (const id of new Set(others)) if (id !== into) mergeOne(db, readStudy(db, id), readStudy(db, into));
  }).immediate();
}

import { createHash } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import type { Mark, RegionMark, RegionShape } from '../../../core/study/annotations.ts';
import type { CalibrationRecord } from '../../../core/study/calibration.ts';
import type { ScanRecord } from '../../../core/study/records.ts';

// These are the records of format 2, as far as the step to format 3 reads them. Whatever else they hold is carried over.

export type OldRegion = RegionShape & { name: string };
export type OldAnnotation = Exclude<Mark, RegionMark> | OldRegion;

export interface OldStudyRow {
  id: number;
  subject: string;
  date: string;
  tracer: string;
  active_scan: number;
  created_at: string;
  calibration: string | null;
}

export interface OldScanRow {
  number: number;
  name: string;
  role: string;
  subject: string | null;
  date: string | null;
  tracer: string | null;
  origin: string;
  geometry: string;
  settings: string;
  view: string;
  measurement: string;
  overlay: string | null;
}

interface OldView {
  panes: string[];
  layout: string;
  wipe: { before: string; after: string };
  windows: Record<string, unknown>;
  sharedWindow?: unknown;
  frame: number;
}

export interface OldScan extends Pick<ScanRecord, 'name' | 'origin' | 'geometry'> {
  readonly number: number;
  readonly subject: string;
  readonly date: string;
  readonly settings: { otherPsf: { scan?: number } | null };
  readonly view: OldView;
  readonly measurement: { quantifyOn: string; ironPgPerCell: number | null };
  readonly overlay: { scan: number } | null;
  readonly annotations: readonly OldAnnotation[];
}

export type OldCalibration = Omit<CalibrationRecord, 'version'>;

export const isOldRegion = (annotation: OldAnnotation): annotation is OldRegion => 'role' in annotation;

/** An id in the form of a UUID that is the same each time, so that a step that was cut short repeats exactly. */
export function idFor({ id, created_at }: OldStudyRow, ...parts: unknown[]): string {
  const hex = createHash('sha256')
    .update(JSON.stringify([id, created_at, ...parts]))
    .digest('hex');
  return [hex.slice(0, 8), hex.slice(8, 12), `8${hex.slice(13, 16)}`, `8${hex.slice(17, 20)}`, hex.slice(20, 32)].join(
    '-',
  );
}

export function readOldScan(db: Database, study: OldStudyRow, row: OldScanRow): OldScan {
  const annotations = db
    .prepare('SELECT annotation FROM old_annotations WHERE study = ? AND scan = ? ORDER BY position')
    .pluck()
    .all(study.id, row.number) as string[];
  return {
    number: row.number,
    name: row.name,
    subject: row.subject ?? study.subject,
    date: row.date ?? study.date,
    origin: JSON.parse(row.origin),
    geometry: JSON.parse(row.geometry),
    settings: JSON.parse(row.settings),
    view: JSON.parse(row.view),
    measurement: JSON.parse(row.measurement),
    overlay: JSON.parse(row.overlay ?? 'null'),
    annotations: annotations.map((json) => JSON.parse(json)),
  };
}

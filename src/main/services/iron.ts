import { range } from 'd3-array';
import type { FitCache, IronScan, StudyIron } from '../../core/analysis/iron.ts';
import type { ScanRecord, Study } from '../../core/study/records.ts';
import { isRegion } from '../../core/study/review.ts';
import { resolveSource } from '../../core/study/sources.ts';
import { conditionsOf, identityOf } from '../../core/study/subjects.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { Database } from '../store/database.ts';
import type { ServiceContext } from './context.ts';
import { readImage, readPsf } from './images.ts';

const MOST_FITS_KEPT = 200;

/** The latest fits of each library, the oldest first. */
const fits = new WeakMap<Database, FitCache>();

function pointSourceOf(db: Database, study: Study, { settings: { otherPsf } }: ScanRecord): IronScan['pointSource'] {
  const psf = otherPsf?.kind === 'measured' && readPsf(db, study.id, otherPsf);
  return psf && psf.kind === 'measured' ? { ...psf, checksum: JSON.stringify([study.id, otherPsf]) } : undefined;
}

function ironScanOf(db: Database, study: Study, scan: ScanRecord): IronScan {
  const { number, name, sourceSha256, origin, geometry, review } = scan;
  const { subject, date, tracer } = identityOf(study, scan);
  const keys = [...new Set(['reconstruction', review.measurement.quantifyOn])];
  const frames = range(origin.frames).map((frame) =>
    keys.flatMap((key) => {
      const source = resolveSource(study, scan, frame, key);
      const isOfFrame = !source?.result || (source.result.frame === frame && source.result.scan === number);
      return source?.address && isOfFrame
        ? { key, label: source.label, series: source.series, image: readImage(db, study.id, source.address) }
        : [];
    }),
  );
  return {
    ...{ number, name, subject, date, review, frames },
    checksum: JSON.stringify([study.id, number, sourceSha256, geometry]),
    pointSource: pointSourceOf(db, study, scan),
    conditions: conditionsOf(scan, tracer),
    frameSeconds: origin.details.frameSeconds ?? null,
    keyFrame: origin.brightestFrame ?? 0,
  };
}

/** The iron in every region of a study, as it is stored. */
export async function measureIron(
  { db, pool }: ServiceContext,
  study: Study,
  options: RunOptions = {},
): Promise<StudyIron> {
  const marked = study.scans.filter(({ role, review }) => role !== 'anatomy' && review.annotations.some(isRegion));
  if (marked.length === 0) return { calibration: study.calibration, sources: {}, rows: [] };
  const scans = marked.map((scan) => ironScanOf(db, study, scan));
  const { used, ...iron } = await pool.run(
    'iron',
    { scans, kept: study.calibration, known: fits.get(db) ?? {} },
    options,
  );
  const older = Object.entries(fits.get(db) ?? {}).filter(([key]) => !(key in used));
  fits.set(db, Object.fromEntries([...older.slice(-MOST_FITS_KEPT), ...Object.entries(used)]));
  return iron;
}

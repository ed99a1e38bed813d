import { randomUUID } from 'node:crypto';
import { BroadcastChannel } from 'node:worker_threads';
import { range } from 'd3-array';
import type { FitCache, IronScan, StudyIron } from '../../core/analysis/iron.ts';
import { STARTED } from '../../core/progress.ts';
import type { ScanRecord, Study } from '../../core/study/records.ts';
import { isRegion } from '../../core/study/review.ts';
import { resolveSource } from '../../core/study/sources.ts';
import { conditionsOf, identityOf } from '../../core/study/subjects.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { Database } from '../store/database.ts';
import type { ServiceContext } from './context.ts';
import { readImage, readPsf } from './images.ts';

const MOST_FITS_KEPT = 200;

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
    number,
    name,
    subject,
    date,
    review,
    frames,
    checksum: JSON.stringify([study.id, number, sourceSha256, geometry]),
    pointSource: pointSourceOf(db, study, scan),
    conditions: conditionsOf(scan, tracer),
    frameSeconds: origin.details.frameSeconds ?? null,
    keyFrame: origin.brightestFrame ?? 0,
  };
}

function markedScansOf({ scans }: Study): ScanRecord[] {
  return scans.filter(({ role, review }) => role !== 'anatomy' && review.annotations.some(isRegion));
}

export function hasIronToMeasure(study: Study): boolean {
  return markedScansOf(study).length > 0;
}

/** Measures the iron of stored studies, and keeps each study's fits so that an edit repeats only those that it changes. */
export class IronMeasurements {
  readonly #context: ServiceContext;
  /** The latest fits of each study, the oldest first. */
  readonly #fits = new Map<number, { latest: FitCache }>();

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  /** The iron in every region of a study. The fits that were finished are kept even if it is cancelled. */
  async measure(study: Study, options: Required<RunOptions>): Promise<StudyIron> {
    const { db, pool } = this.#context;
    if (!hasIronToMeasure(study)) return { calibration: study.calibration, sources: {}, rows: [] };
    options.onProgress(STARTED);
    const scans = markedScansOf(study).map((scan) => ironScanOf(db, study, scan));
    const fits = this.#fits.get(study.id) ?? { latest: {} };
    this.#fits.set(study.id, fits);
    const channel = new BroadcastChannel(randomUUID());
    channel.onmessage = ({ data }): void => void Object.assign(fits.latest, data);
    try {
      const input = { scans, kept: study.calibration, known: fits.latest, fitChannel: channel.name };
      const { used, ...iron } = await pool.run('iron', input, options);
      const older = Object.entries(fits.latest).filter(([key]) => !(key in used));
      fits.latest = Object.fromEntries([...older.slice(-MOST_FITS_KEPT), ...Object.entries(used)]);
      return iron;
    } finally {
      channel.close();
    }
  }

  forget(study: number): void {
    this.#fits.delete(study);
  }
}

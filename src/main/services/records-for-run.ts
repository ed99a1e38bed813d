import type { Recipe, ResultRecord, Study } from '../../core/study/records.ts';
import type { Database } from '../store/database.ts';
import { readScan } from '../store/scans.ts';
import type { RunTarget } from './queue.ts';

/** The scans that a recipe needs: the one that it runs on, which comes first, and that of a measured PSF. */
export function scansForRun(db: Database, scan: string, { psf }: Recipe): Pick<Study, 'scans'> {
  return { scans: [scan, ...(psf?.kind === 'measured' ? [psf.scan] : [])].map((id) => readScan(db, id)) };
}

export function targetOf(study: number, { scan, frame, recipe }: ResultRecord): RunTarget {
  return { study, scan, frame, method: recipe.method };
}

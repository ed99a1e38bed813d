import { withBlurJudged } from '../../core/analysis/blur.ts';
import { readFrame } from '../../core/analysis/store.ts';
import type { Edit } from '../../core/edits/changes.ts';
import { psfScanIds, tidied } from '../../core/edits/references.ts';
import { deleteScan, withAnalysis, withScan } from '../../core/edits/scans.ts';
import { transposeGeometry } from '../../core/study/geometry.ts';
import { type AxisMeaning, type NewScan, splitScan } from '../../core/study/new-scan.ts';
import type { ScanRecord, Study } from '../../core/study/records.ts';
import { scanOf } from '../../core/study/scans.ts';
import type { Database } from '../store/database.ts';
import { asEdit, editStudy } from '../store/edits.ts';
import { pixelsIn } from '../store/pixels.ts';
import { readStudy } from '../store/studies.ts';
import { updateStudyView } from '../store/views.ts';
import { storeScan } from './import.ts';

export interface Split {
  readonly scan: string;
  /** It is counted on the volume as that is shown. */
  readonly axis: number;
  readonly meaning: AxisMeaning;
}

/** The parts are cut from the volume as it was read, with the spacing that the user gave it. */
function partsOf(db: Database, scan: ScanRecord, { axis, meaning }: Split): NewScan[] {
  const { transposed } = scan.geometry;
  const geometry = transposed ? transposeGeometry(scan.geometry, scan.origin.grid) : scan.geometry;
  const volume = readFrame(pixelsIn(db), { ...scan, geometry }, 0);
  return splitScan(scan, volume, transposed && axis > 0 ? 3 - axis : axis, meaning).map(withBlurJudged);
}

function isWorkedOn(study: Study, { id, marks }: ScanRecord): boolean {
  return (
    marks.length > 0 ||
    study.results.some(({ scan, keptAs }) => scan === id && keptAs !== null) ||
    study.scans.some(({ ofScanId }) => ofScanId === id) ||
    psfScanIds(study).has(id)
  );
}

function withFactsOf(volume: ScanRecord, study: Study, partId: string): Study {
  const { subjectId, date, time, givenHours, tracer, analysis } = volume;
  return withAnalysis(withScan(study, partId, { subjectId, date, time, givenHours, tracer }), partId, {
    calibrationId: analysis.calibrationId,
  });
}

/** Reads one axis of a stored volume as time or as separate scans. The volume stays only if work has been done on it. */
export function splitStoredScan(db: Database, id: number, split: Split): { edit: Edit; first: string } {
  let first = split.scan;
  const edit = asEdit(db, [id], () => {
    const volume = scanOf(readStudy(db, id), split.scan);
    const parts = partsOf(db, volume, split).map((part) => storeScan(db, part, id));
    const added = parts.filter(({ status }) => status === 'imported');
    editStudy(db, id, (study) => {
      const described = tidied(added.reduce((changed, { scan }) => withFactsOf(volume, changed, scan), study));
      return isWorkedOn(study, volume) ? described : deleteScan(described, volume.id);
    });
    first = parts[0].scan;
    updateStudyView(db, id, { activeScan: first });
  });
  return { edit, first };
}

import { type ScannerPsf, scannerPsfOf } from '../../../core/psf/source.ts';
import { type Geometry, shownGrid, transposeAnnotation, transposeGeometry } from '../../../core/study/geometry.ts';
import type { ScanFields, ScanRecord, Settings } from '../../../core/study/records.ts';
import { FITTED_CAMERA } from '../../../core/study/view.ts';
import { forgetHistory } from './history.ts';
import { editScan, shown } from './study-store.ts';

/** A PSF is transposed with its scan. A fitted one belongs to the old layout, and is fitted again. */
function transposedPsf(psf: Settings['otherPsf']): Settings['otherPsf'] {
  if (psf?.kind !== 'measured') return psf && { kind: 'blind' };
  const source = shown().study.scans.find(({ number }) => number === psf.scan);
  return source ? { ...psf, geometry: transposeGeometry(psf.geometry, source.origin.grid) } : psf;
}

/** Gradients are listed across and along the drive axis. Those from the file stay with their own axes when that changes. */
function scannerFor({ origin, geometry: old, settings: { scanner } }: ScanRecord, geometry: Geometry): ScannerPsf {
  const [before, after] = [old, geometry].map(
    (each) => scannerPsfOf(shownGrid(origin.grid, each), origin.details).gradientTPerM,
  );
  return String(before) === String(scanner.gradientTPerM) ? { ...scanner, gradientTPerM: after } : scanner;
}

/** All that changes with a scan's geometry. Annotations stay on their pixels. */
function changesForGeometry(scan: ScanRecord, geometry: Geometry): Partial<ScanFields> {
  const settings = { ...scan.settings, scanner: scannerFor(scan, geometry) };
  if (geometry.transposed === scan.geometry.transposed) return { geometry, settings };
  const { review, view } = scan;
  const { axis, index } = view.plane;
  return {
    geometry,
    review: { ...review, annotations: review.annotations.map(transposeAnnotation) },
    view: { ...view, camera: FITTED_CAMERA, crosshair: undefined, plane: { axis: axis === 0 ? 0 : 3 - axis, index } },
    settings: { ...settings, otherPsf: transposedPsf(settings.otherPsf) },
  };
}

/** Throws if the new geometry is not valid. */
export function editGeometry(scan: ScanRecord, changes: Partial<Geometry>): void {
  const geometry = { ...scan.geometry, ...changes };
  shownGrid(scan.origin.grid, geometry);
  // Earlier steps hold the annotations as they lay before a transpose.
  if (geometry.transposed !== scan.geometry.transposed) forgetHistory();
  editScan(changesForGeometry(scan, geometry), scan.number);
}

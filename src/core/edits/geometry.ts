import { realigned } from '../overlay/realign.ts';
import { type ScannerPsf, scannerPsfOf } from '../psf/source.ts';
import { type Geometry, sameGeometry, shownGrid, transposeGeometry, transposeMark } from '../study/geometry.ts';
import type { ScanRecord, Settings, Study } from '../study/records.ts';
import { findScan, isAnalysed, scanOf } from '../study/scans.ts';
import { withScan } from './scans.ts';

/** A PSF is transposed with its scan. A fitted one belongs to the old layout, and is fitted again. */
function transposedPsf(study: Study, psf: Settings['otherPsf']): Settings['otherPsf'] {
  if (psf?.kind !== 'measured') return psf && { kind: 'blind' };
  return { ...psf, geometry: transposeGeometry(psf.geometry, scanOf(study, psf.scan).origin.grid) };
}

/** Gradients are listed across and along the drive axis. Those from the file stay with their own axes when that changes. */
function scannerFor({ origin, geometry: old, settings: { scanner } }: ScanRecord, geometry: Geometry): ScannerPsf {
  const [before, after] = [old, geometry].map(
    (each) => scannerPsfOf(shownGrid(origin.grid, each), origin.details).gradientTPerM,
  );
  return String(before) === String(scanner.gradientTPerM) ? { ...scanner, gradientTPerM: after } : scanner;
}

/** Keeps every alignment that involves the changed scan on its pixels. */
function withAlignmentsKept(before: Study, after: Study, id: string): Study {
  const scans = after.scans.map((scan) => {
    if (scan.id !== id && !scan.overlays.some((overlay) => overlay.id === id)) return scan;
    const overlays = scan.overlays.map((overlay) => {
      const anatomy = findScan(after, overlay.id);
      if (!anatomy) return overlay;
      const earlier = { scan: scanOf(before, scan.id), anatomy: scanOf(before, overlay.id) };
      return realigned(overlay, earlier, { scan, anatomy });
    });
    return { ...scan, overlays };
  });
  return { ...after, scans };
}

/** Changes how a scan lies. Marks and alignments stay on their pixels. It throws if the geometry is not valid. */
export function setGeometry(study: Study, id: string, changes: Partial<Geometry>): Study {
  const scan = scanOf(study, id);
  const geometry = { ...scan.geometry, ...changes };
  const isTransposed = geometry.transposed !== scan.geometry.transposed;
  const { otherPsf } = scan.settings;
  const changed = withScan(study, id, {
    geometry,
    marks: isTransposed ? scan.marks.map(transposeMark) : scan.marks,
    settings: {
      ...scan.settings,
      scanner: scannerFor(scan, geometry),
      otherPsf: isTransposed ? transposedPsf(study, otherPsf) : otherPsf,
    },
  });
  const companions = isTransposed ? study.scans.filter(({ ofScanId }) => ofScanId === id) : [];
  return companions.reduce(
    (laid, other) => setGeometry(laid, other.id, transposeGeometry(other.geometry, other.origin.grid)),
    withAlignmentsKept(study, changed, id),
  );
}

/** A scan with the others that were cut from the same array, and that still lie as it does. */
export function scansOfOneArray({ scans }: Pick<Study, 'scans'>, scan: ScanRecord): ScanRecord[] {
  const arrayOf = ({ sourceSha256, origin }: ScanRecord): string =>
    String([sourceSha256, origin.variable, origin.splitAxis]);
  const isPart = ({ origin }: ScanRecord): boolean => origin.splitIndex !== undefined;
  if (!isPart(scan)) return [scan];
  return scans.filter(
    (other) => isPart(other) && arrayOf(other) === arrayOf(scan) && sameGeometry(other.geometry, scan.geometry),
  );
}

/** `setGeometry` for all the scans of one array, which have one spacing and one drive axis between them. */
export function setArrayGeometry(study: Study, id: string, changes: Partial<Geometry>): Study {
  const parts = scansOfOneArray(study, scanOf(study, id));
  // An imported result is transposed with its scan, so it comes last and then has nothing left to change.
  const inOrder = parts.toSorted((a, b) => Number(a.ofScanId !== null) - Number(b.ofScanId !== null));
  return inOrder.reduce((changed, part) => setGeometry(changed, part.id, changes), study);
}

/** The other scans of tracer that were read with this one's size, spacing and axes, and that now lie otherwise. */
export function scansLaidOtherwise({ scans }: Pick<Study, 'scans'>, scan: ScanRecord): ScanRecord[] {
  const asRead = ({ origin: { grid } }: ScanRecord): string => String([grid.shape, grid.spacingMm, grid.driveAxis]);
  return scans.filter(
    (other) => isAnalysed(other) && asRead(other) === asRead(scan) && !sameGeometry(other.geometry, scan.geometry),
  );
}

/** Lays those scans as this one lies, since the scans of an experiment come from one scanner. */
export function shareGeometry(study: Study, id: string): Study {
  const scan = scanOf(study, id);
  return scansLaidOtherwise(study, scan).reduce(
    (changed, other) => setGeometry(changed, other.id, scan.geometry),
    study,
  );
}

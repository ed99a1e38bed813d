import { InputError } from '../errors.ts';
import { formatShape } from '../image/image.ts';
import { MAX_MEASURED_IMAGES } from '../study/analysis-settings.ts';
import { transposeGeometry } from '../study/geometry.ts';
import { distinctRefs, type ImageRef, THE_TRUTH } from '../study/image-ref.ts';
import { companionsOf } from '../study/images.ts';
import type { ScanRecord, Study } from '../study/records.ts';
import { gridOfScan, isAnalysed, scanOf } from '../study/scans.ts';
import { setGeometry } from './geometry.ts';
import { tidied } from './references.ts';
import { withAnalysis, withScan } from './scans.ts';

// A companion is an imported image that is marked as a result of a scan, or as its truth.

export function companionRef({ id, role }: Pick<ScanRecord, 'id' | 'role'>): ImageRef {
  return role === 'truth' ? THE_TRUTH : { kind: 'imported', id };
}

function checkFits(companion: ScanRecord, scan: ScanRecord): void {
  const own = gridOfScan(companion).shape;
  const { shape } = gridOfScan(scan);
  if (String(own) !== String(shape)) {
    const remedy =
      String(own.toSorted()) === String(shape.toSorted())
        ? 'Save it with its axes in the scan’s order, or transpose it.'
        : 'Put it on the scan’s pixels first, as zerophase convert --like does.';
    throw new InputError(
      `“${companion.name}” has ${formatShape(own)} pixels, and “${scan.name}” has ${formatShape(shape)}. ${remedy}`,
    );
  }
  const { frames } = companion.origin;
  if (frames !== scan.origin.frames) {
    throw new InputError(
      `“${companion.name}” and “${scan.name}” have ${frames} and ${scan.origin.frames} frames. Give an image with one frame for each frame of the scan.`,
    );
  }
}

/** Marks an image as a result of a scan or as its truth, and has it measured beside that scan. */
export function markAsCompanion(study: Study, id: string, role: 'result' | 'truth', scanId: string): Study {
  const scan = scanOf(study, scanId);
  const given = scanOf(study, id);
  if (id === scanId || !isAnalysed(scan))
    throw new InputError('a result or a truth belongs to another scan of tracer. Choose one.');
  if (study.scans.some(({ ofScanId }) => ofScanId === id))
    throw new InputError(`“${given.name}” has an imported result or truth of its own. Unmark that first.`);
  const hasTruth = scan.origin.hasTruth || companionsOf(study, scan, 'truth').some((other) => other.id !== id);
  if (role === 'truth' && hasTruth) throw new InputError(`“${scan.name}” has a truth already, and takes only one.`);

  // A result is made from the scan's file, so it is transposed with the scan.
  const laid =
    scan.geometry.transposed && !given.geometry.transposed
      ? setGeometry(study, id, transposeGeometry(given.geometry, given.origin.grid))
      : study;
  checkFits(scanOf(laid, id), scan);
  const images = distinctRefs([...scan.analysis.images, companionRef({ id, role })]);
  if (images.length > MAX_MEASURED_IMAGES)
    throw new InputError(`up to ${MAX_MEASURED_IMAGES} images are measured beside a scan. Leave some out first.`);
  return tidied(withAnalysis(withScan(laid, id, { role, ofScanId: scanId }), scanId, { images }));
}

/** Gives a scan a role in which it stands for itself. */
export function setRole(study: Study, id: string, role: 'subject' | 'point-source' | 'anatomy'): Study {
  return tidied(withScan(study, id, { role, ofScanId: null }));
}

import { type Affine, compose, IDENTITY, invert, stepsOf, transformPoint } from '../image/affine.ts';
import { inThreeAxes, reorderedAffine } from '../image/place.ts';
import { crossProduct, dotProduct } from '../image/vector.ts';
import { isSameData } from '../plain-data.ts';
import type { Marker, Overlay } from '../study/overlay.ts';
import type { ScanRecord } from '../study/records.ts';
import { fitMarkers } from './alignment.ts';
import { type Placement, placementOf } from './placement.ts';

/** A scan and its anatomy, each with its geometry. */
interface Pair {
  readonly scan: Pick<ScanRecord, 'origin' | 'geometry'>;
  readonly anatomy: Pick<ScanRecord, 'origin' | 'geometry'>;
}

/** Takes the millimetres of a pixel under one geometry to that pixel's millimetres under another. */
function carrying(before: Affine, after: Affine, isTransposed: boolean): Affine {
  return compose(isTransposed ? reorderedAffine(after, [0, 2, 1]) : after, invert(before));
}

function mirrors(affine: Affine): boolean {
  const [x, y, z] = stepsOf(affine);
  return dotProduct(x, crossProduct(y, z)) < 0;
}

/** The scan's corners, each paired with the point of the anatomy that lies there. */
function cornerMarkers({ tracer, tracerGrid }: Placement, correction: Affine): Marker[] {
  const [slices, rows, columns] = inThreeAxes(tracerGrid.shape, 1).map((length) => [0, length - 1]);
  const corners = slices.flatMap((slice) => rows.flatMap((row) => columns.map((column) => [slice, row, column])));
  return corners
    .map((corner) => transformPoint(tracer, corner))
    .map((place) => ({ tracer: place, anatomy: transformPoint(invert(correction), place) }));
}

/** The correction is the one that its markers give, and has not been changed by hand since. */
function isFromMarkers({ markers, correction }: Overlay, placement: Placement): boolean {
  const refitted = fitMarkers(markers, placement, correction).flat();
  return markers.length > 1 && correction.flat().every((entry, nth) => Math.abs(entry - refitted[nth]) < 1e-6);
}

/**
 * An alignment after the spacing of either image has been corrected, or either has been transposed. Every marker stays on
 * the pixels that were clicked, and the correction is fitted again. One that was set by hand is kept as nearly as it can be.
 */
export function realigned(overlay: Overlay, before: Pair, after: Pair): Overlay {
  const old = placementOf(before.scan, before.anatomy, overlay);
  const isScanTransposed = before.scan.geometry.transposed !== after.scan.geometry.transposed;
  const isAnatomyTransposed = before.anatomy.geometry.transposed !== after.anatomy.geometry.transposed;
  if (overlay.markers.length === 0 && isSameData(overlay.correction, IDENTITY)) return overlay;

  const isVolume = old.anatomyGrid.shape.length === 3;
  const viewAxis = isAnatomyTransposed && isVolume && overlay.viewAxis > 0 ? 3 - overlay.viewAxis : overlay.viewAxis;
  const carryingAnatomy = (isMirrored: boolean): Affine =>
    carrying(
      old.anatomy,
      placementOf(after.scan, after.anatomy, { viewAxis, isMirrored }).anatomy,
      isAnatomyTransposed,
    );
  // A transposed photograph is its own mirror image, which no turn could bring back into line.
  const isMirrored = mirrors(carryingAnatomy(overlay.isMirrored)) ? !overlay.isMirrored : overlay.isMirrored;
  const placement = placementOf(after.scan, after.anatomy, { viewAxis, isMirrored });
  if (isSameData(placement.anatomy, old.anatomy) && isScanTransposed) return overlay;
  if (isSameData(placement.anatomy, old.anatomy) && isSameData(placement.tracer, old.tracer)) return overlay;

  const ofTracer = carrying(old.tracer, placement.tracer, isScanTransposed);
  const ofAnatomy = carryingAnatomy(isMirrored);
  const carry = ({ tracer, anatomy }: Marker): Marker => ({
    tracer: transformPoint(ofTracer, tracer),
    anatomy: transformPoint(ofAnatomy, anatomy),
  });
  const nearest = fitMarkers(cornerMarkers(old, overlay.correction).map(carry), placement);
  const correction = isFromMarkers(overlay, old) ? fitMarkers(overlay.markers.map(carry), placement, nearest) : nearest;
  return { ...overlay, viewAxis, isMirrored, correction, markers: overlay.markers.map(carry) };
}

import { type Affine, affineFrom, compose, invert, stepsOf, transformPoint } from '../image/affine.ts';
import { type Grid, pixelSize } from '../image/image.ts';
import { inThreeAxes, middleIndex, reorderedAffine } from '../image/place.ts';
import { transposeGrid } from '../image/planes.ts';
import { subtract, times, unit, type Vector } from '../image/vector.ts';
import type { Overlay } from '../study/overlay.ts';
import type { ScanRecord } from '../study/records.ts';
import { gridOfScan } from '../study/scans.ts';

/** Where a scan and its anatomy lie, before any correction. Each affine takes an index, as shown, to millimetres. */
export interface Placement {
  readonly tracer: Affine;
  readonly anatomy: Affine;
  /** Both files give a place. If not, the two are centred on each other. */
  readonly isFromFiles: boolean;
  /** The anatomy's size is not known, or is only a photograph's. */
  readonly hasFreeScale: boolean;
  /** The normal of the one plane in which the two can be aligned, if either is 2-D. */
  readonly normal: Vector | null;
  readonly tracerGrid: Grid;
  readonly anatomyGrid: Grid;
}

type Laid = Pick<ScanRecord, 'origin' | 'geometry'>;

/** Slices, rows and columns along z, y and x. */
const PLAIN_DIRECTIONS = [
  [0, 0, 1],
  [0, 1, 0],
  [1, 0, 0],
];

function centredAffine(steps: readonly Vector[], shape: readonly number[], centre: Vector): Affine {
  return affineFrom(steps, subtract(centre, transformPoint(affineFrom(steps, [0, 0, 0]), middleIndex(shape))));
}

const sizesOf = (grid: Grid): number[] => inThreeAxes(pixelSize(grid), 1);
const extentsOf = (grid: Grid): number[] =>
  inThreeAxes(grid.shape, 1).map((length, axis) => length * sizesOf(grid)[axis]);

export const centreOf = (affine: Affine, { shape }: Grid): number[] => transformPoint(affine, middleIndex(shape));

/** A 2-D scan is likeliest to have been taken through the subject's thinnest side. */
export function firstViewAxis(tracer: Grid, anatomy: Grid): number {
  const extents = extentsOf(anatomy);
  return tracer.shape.length === 2 && anatomy.shape.length === 3 ? extents.indexOf(Math.min(...extents)) : 0;
}

export function placementOf(
  scan: Laid,
  other: Laid,
  { viewAxis, isMirrored }: Pick<Overlay, 'viewAxis' | 'isMirrored'> = { viewAxis: 0, isMirrored: false },
): Placement {
  const tracerGrid = gridOfScan(scan);
  const anatomyGrid = gridOfScan(other);
  // Everything is laid out from the scan as it was read, so that an alignment outlasts a transpose.
  const read = scan.geometry.transposed ? transposeGrid(tracerGrid) : tracerGrid;
  const plain = PLAIN_DIRECTIONS.map((direction, axis) => times(direction, sizesOf(read)[axis]));
  const asRead = read.affineLps ?? centredAffine(plain, read.shape, [0, 0, 0]);
  const tracer = scan.geometry.transposed ? reorderedAffine(asRead, [0, 2, 1]) : asRead;

  const isFlat = anatomyGrid.shape.length === 2;
  const hasSizes = [tracerGrid, anatomyGrid].every(({ spacingMm }) => spacingMm);
  const order = isFlat ? [0, 1, 2] : [viewAxis, ...[0, 1, 2].filter((axis) => axis !== viewAxis)];
  const fitting = Math.min(...[1, 2].map((axis) => extentsOf(read)[axis] / extentsOf(anatomyGrid)[order[axis]]));
  const unitMm = read.affineLps && !read.spacingMm ? Math.hypot(...stepsOf(asRead)[2]) : 1;
  const centred = sizesOf(anatomyGrid).map((size, axis) => {
    const along = order.indexOf(axis);
    return times(
      unit(stepsOf(asRead)[along]),
      size * (hasSizes ? 1 : fitting * unitMm) * (isMirrored && along === 2 ? -1 : 1),
    );
  });
  const stated = read.affineLps && anatomyGrid.affineLps;
  const anatomy = stated ?? centredAffine(centred, anatomyGrid.shape, centreOf(asRead, read));
  const flat = tracerGrid.shape.length === 2 ? tracer : isFlat ? anatomy : null;
  return {
    tracer,
    anatomy,
    tracerGrid,
    anatomyGrid,
    isFromFiles: !!stated,
    hasFreeScale: !stated && (isFlat || !hasSizes),
    normal: flat && unit(stepsOf(flat)[0]),
  };
}

/** From an index of the scan to one of the anatomy. */
export function toAnatomyIndex({ tracer, anatomy }: Placement, correction: Affine): Affine {
  return compose(invert(compose(correction, anatomy)), tracer);
}

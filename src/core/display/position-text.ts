import { stepsOf, transformPoint } from '../image/affine.ts';
import { PLAIN_AXES, type Grid } from '../image/image.ts';
import { hasScannerAxes, inThreeAxes, isTilted, PATIENT_SIDES, SCANNER_AXES } from '../image/place.ts';
import { placeInImage, type Plane, planeAxes } from '../image/planes.ts';
import { mainAxis } from '../image/vector.ts';
import { formatFixed, formatLength } from './numbers.ts';

/** Such as "L 3.0, A 1.5, H 20.0 mm", or else from the first pixel. A projection gives no coordinate along its own axis. */
function millimetresText(grid: Grid, plane: Plane, voxel: readonly number[], known: readonly number[]): string {
  const { affineLps, spacingMm } = grid;
  const isProjection = known.length < voxel.length;
  if (!affineLps)
    return spacingMm ? `${known.map((axis) => formatLength(spacingMm[axis] * voxel[axis])).join(', ')} mm` : '';
  if (isProjection && isTilted(grid)) return '';
  const unknown = isProjection ? mainAxis(stepsOf(affineLps)[plane.axis]) : null;
  const coordinates = transformPoint(affineLps, inThreeAxes(voxel, 0)).map((mm, along) =>
    hasScannerAxes(grid)
      ? `${SCANNER_AXES[along]} ${formatFixed(mm, 2)}`
      : `${PATIENT_SIDES[along][Number(mm >= 0)]} ${formatFixed(Math.abs(mm), 2)}`,
  );
  return `${coordinates.filter((_, along) => along !== unknown).join(', ')} mm`;
}

/** Where a pixel of a plane lies, by the indices of its whole image and in millimetres. */
export function positionText(grid: Grid, plane: Plane, pixel: readonly number[]): string {
  const place = placeInImage(grid, plane, pixel);
  const voxel = place ?? pixel.toSpliced(plane.axis, 0, 0);
  const known = place ? [...place.keys()] : planeAxes(grid, plane.axis);
  const names = PLAIN_AXES.slice(-voxel.length);
  const indices = known.map((axis) => `${names[axis]} ${voxel[axis]}`).join(', ');
  return [indices.replace(/^./, (letter) => letter.toUpperCase()), millimetresText(grid, plane, voxel, known)]
    .filter(Boolean)
    .join(' · ');
}

import { InputError } from '../errors.ts';
import { gridOf, PLAIN_AXES, stridesOf, withData, type Grid, type Image } from './image.ts';
import { hasScannerAxes, nearestUntilted, reorderedAffine } from './place.ts';

/** A cut through a volume at right angles to `axis`, or its maximum-intensity projection. A 2-D image is its own plane. */
export interface Plane {
  readonly axis: number;
  readonly index: number | 'mip';
}

export const FIRST_PLANE: Plane = { axis: 0, index: 0 };
export const PROJECTION: Plane = { axis: 0, index: 'mip' };

/** The image axes that become a plane's rows and columns. */
export function planeAxes(grid: Grid, axis: number): [number, number] {
  if (grid.shape.length === 2) return [0, 1];
  return [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];
}

/** What the user calls each axis. A file's own names follow their axes through a transpose, but a row always runs across. */
export function axisNames({ axes }: Grid): string[] {
  return axes.map((name, axis) => (PLAIN_AXES.includes(name) ? PLAIN_AXES[axis + 3 - axes.length] : name));
}

/** Such as "coronal plane" where the scan's place in the patient is known, and otherwise "x–z plane" or "row–column plane". */
export function planeName(grid: Grid, axis: number): string {
  const { affineLps, shape } = grid;
  if (affineLps && !hasScannerAxes(grid))
    return `${['sagittal', 'coronal', 'axial'][nearestUntilted(affineLps, shape).axes[axis]]} plane`;
  return `${planeAxes(grid, axis)
    .map((kept) => axisNames(grid)[kept])
    .join('–')} plane`;
}

/** Which part of a volume a plane is. Empty for a 2-D image. */
export function planeText(grid: Grid, { axis, index }: Plane): string {
  if (grid.shape.length === 2) return '';
  const name = axisNames(grid)[axis];
  if (grid.affineLps && !hasScannerAxes(grid)) {
    const plane = planeName(grid, axis);
    return index === 'mip' ? `maximum-intensity projection on the ${plane}` : plane.replace('plane', `slice ${index}`);
  }
  if (index === 'mip') return `maximum-intensity projection along the ${name} axis`;
  return PLAIN_AXES.includes(name) ? `${name} ${index}` : `slice ${index} along ${name}`;
}

/** A plane's own grid, in the place of the first such plane. Where the drive axis is at right angles to it, its columns stand in. */
export function planeGrid(grid: Grid, axis: number): Grid {
  if (grid.shape.length === 2) return gridOf(grid);
  const kept = planeAxes(grid, axis);
  const pick = <T>(list: readonly T[]): T[] => kept.map((index) => list[index]);
  return {
    shape: pick(grid.shape),
    axes: pick(grid.axes),
    driveAxis: kept[0] === grid.driveAxis ? 0 : 1,
    spacingMm: grid.spacingMm && pick(grid.spacingMm),
    ...(grid.affineLps && { affineLps: reorderedAffine(grid.affineLps, [axis, ...kept]) }),
    ...((grid.isDriveAxisAssumed || axis === grid.driveAxis) && { isDriveAxisAssumed: true }),
  };
}

export function extractPlane(image: Image, plane: Plane): Image {
  if (image.shape.length === 2) return image;
  const grid = planeGrid(image, plane.axis);
  const [rows, columns] = grid.shape;
  const strides = stridesOf(image.shape);
  const [rowStride, columnStride] = planeAxes(image, plane.axis).map((axis) => strides[axis]);
  const [first, last] = plane.index === 'mip' ? [0, image.shape[plane.axis] - 1] : [plane.index, plane.index];
  const data = new Float32Array(rows * columns).fill(-Infinity);
  for (let depth = first; depth <= last; depth++) {
    for (let row = 0, target = 0; row < rows; row++) {
      let source = depth * strides[plane.axis] + row * rowStride;
      for (let column = 0; column < columns; column++, target++, source += columnStride) {
        if (image.data[source] > data[target]) data[target] = image.data[source];
      }
    }
  }
  return withData(grid, data);
}

/** The grid with its rows and columns exchanged. Names, spacing, the affine and the drive axis follow their axes. */
export function transposeGrid(grid: Grid): Grid {
  const rowAxis = grid.shape.length - 2;
  const swap = <T>(list: readonly T[]): T[] => [...list.slice(0, rowAxis), list[rowAxis + 1], list[rowAxis]];
  return {
    ...gridOf(grid),
    shape: swap(grid.shape),
    axes: swap(grid.axes),
    driveAxis: grid.driveAxis < rowAxis ? grid.driveAxis : 2 * rowAxis + 1 - grid.driveAxis,
    spacingMm: grid.spacingMm && swap(grid.spacingMm),
    ...(grid.affineLps && { affineLps: reorderedAffine(grid.affineLps, [0, 2, 1]) }),
  };
}

export function transposeImage(image: Image): Image {
  const [rows, columns] = image.shape.slice(-2);
  const data = new Float32Array(image.data.length);
  for (let start = 0; start < data.length; start += rows * columns) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        data[start + column * rows + row] = image.data[start + row * columns + column];
      }
    }
  }
  return withData(transposeGrid(image), data);
}

/** A point of a plane as one index for each axis of the image. Null on a projection, which has no depth. */
export function placeInImage(grid: Grid, { axis, index }: Plane, point: readonly number[]): number[] | null {
  if (grid.shape.length === 2) return [...point];
  return index === 'mip' ? null : point.toSpliced(axis, 0, index);
}

/** The 2-D images along one axis of a volume, for an axis that is time or holds separate scans. */
export function splitVolume(volume: Image, axis: number): Image[] {
  if (volume.shape.length !== 3) throw new InputError('it is a 2-D image, so it has no third axis to take apart.');
  return Array.from({ length: volume.shape[axis] }, (_, index) => extractPlane(volume, { axis, index }));
}

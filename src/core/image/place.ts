import { greatest, sum } from 'd3-array';
import { crossProduct, dotProduct, mainAxis, norm, subtract, times, unit, type Vector } from './vector.ts';
import { type Affine, affineFrom, originOf, stepsOf, transformPoint } from './affine.ts';
import { type Grid, gridOf } from './image.ts';

/** Voxels that lie closer than this are in the same place. */
export const SAME_PLACE_MM = 0.05;

export const SCANNER_AXES: readonly string[] = ['x', 'y', 'z'];

/** One entry each for slices, rows and columns. A 2-D image is one slice. */
export function inThreeAxes<T>(list: readonly T[], slice: T): T[] {
  return list.length === 3 ? [...list] : [slice, ...list];
}

/** The affine of a 2-D image whose thickness is not known, and is given as its finer step. */
export function planeAffine(rowStep: Vector, columnStep: Vector, origin: Vector): Affine {
  const normal = times(unit(crossProduct(columnStep, rowStep)), Math.min(norm(rowStep), norm(columnStep)));
  return affineFrom([normal, rowStep, columnStep], origin);
}

/** The affine after its index axes have been put in another order. */
export function reorderedAffine(affine: Affine, order: readonly number[]): Affine {
  return affine.map((row) => [...order.map((axis) => row[axis]), row[3]]);
}

/** The index of the middle of a grid, as [slice, row, column]. */
export function middleIndex(shape: readonly number[]): number[] {
  return inThreeAxes(shape, 1).map((length) => (length - 1) / 2);
}

/** How far apart two affines put a grid's voxels, at most. */
export function greatestDistanceMm(a: Affine, b: Affine, shape: readonly number[]): number {
  const lengths = inThreeAxes(shape, 1);
  const corners = Array.from({ length: 8 }, (_, bits) =>
    lengths.map((length, axis) => ((bits >> axis) & 1) * (length - 1)),
  );
  return Math.max(...corners.map((corner) => norm(subtract(transformPoint(a, corner), transformPoint(b, corner)))));
}

/** The grid with the spacing that the user gives. Its first voxel and its directions stay where they are. */
export function withSpacing(grid: Grid, spacingMm: readonly number[] | null): Grid {
  const { affineLps } = grid;
  if (!affineLps || !spacingMm) return gridOf({ ...grid, spacingMm });
  const [given, own] = [spacingMm, grid.spacingMm ?? grid.shape.map(() => NaN)].map((list) => inThreeAxes(list, 1));
  const steps = stepsOf(affineLps).map((step, axis) =>
    given[axis] === own[axis] ? step : times(unit(step), given[axis]),
  );
  return gridOf({ ...grid, spacingMm, affineLps: affineFrom(steps, originOf(affineLps)) });
}

/** Whether rows and columns are at right angles, as nearly as the voxels' places need. */
export function hasRectangularSlices({ affineLps, shape }: Grid): boolean {
  if (!affineLps) return true;
  const [, row, column] = stepsOf(affineLps);
  return Math.abs(dotProduct(row, unit(column))) * shape[shape.length - 2] <= SAME_PLACE_MM;
}

/**
 * For slices, rows and columns, the axis of space that each runs most nearly along, and the affine of the grid with the
 * same middle and steps that runs exactly along those.
 */
export function nearestUntilted(affine: Affine, shape: readonly number[]): { axes: number[]; affine: Affine } {
  const steps = stepsOf(affine);
  const orders = ['012', '021', '102', '120', '201', '210'].map((order) => [...order].map(Number));
  const axes = greatest(orders, (order) => sum(order, (along, axis) => Math.abs(unit(steps[axis])[along]))) ?? [];
  const untilted = steps.map((step, axis) =>
    step.map((part, along) => (along === axes[axis] ? Math.sign(part) * norm(step) : 0)),
  );
  const middle = middleIndex(shape);
  const origin = subtract(transformPoint(affine, middle), transformPoint(affineFrom(untilted, [0, 0, 0]), middle));
  return { axes, affine: affineFrom(untilted, origin) };
}

/** Whether its voxels lie off those of a grid along x, y and z. */
export function isTilted({ affineLps, shape }: Grid): boolean {
  return (
    !!affineLps && greatestDistanceMm(affineLps, nearestUntilted(affineLps, shape).affine, shape) > SAME_PLACE_MM / 10
  );
}

/** Its axes are an MDF file's, and so its affine is in the scanner's coordinates, whichever way the subject lay. */
export function hasScannerAxes({ axes }: Grid): boolean {
  return axes.every((name) => SCANNER_AXES.includes(name));
}

/** The sides at the low and the high end of each axis of LPS space. */
export const PATIENT_SIDES = ['RL', 'AP', 'FH'];

/** What lies at the start and at the end of an axis: L, R, A, P, H or F, or a scanner's axis. Null if it is not known. */
export function sidesOf(grid: Grid, axis: number): [string, string] | null {
  if (!grid.affineLps) return null;
  const step = stepsOf(grid.affineLps)[axis + 3 - grid.shape.length];
  const along = mainAxis(step);
  const [low, high] = hasScannerAxes(grid)
    ? ['−', '+'].map((sign) => sign + SCANNER_AXES[along])
    : PATIENT_SIDES[along];
  return step[along] > 0 ? [low, high] : [high, low];
}

/** Where the first voxel lies and which way each axis runs, in words. Null if that is not known. */
export function placeText(grid: Grid): string | null {
  if (!grid.affineLps) return null;
  const origin = originOf(grid.affineLps).map((mm) => Number(mm.toFixed(2)) + 0);
  const runs = ['slices', 'rows', 'columns']
    .slice(-grid.shape.length)
    .map((name, axis) => `${name} ${sidesOf(grid, axis)?.join(' to ')}`);
  const space = hasScannerAxes(grid) ? 'the scanner’s x, y, z' : 'LPS';
  return `first voxel at ${origin.join(', ')} mm (${space}); ${runs.join(', ')}${isTilted(grid) ? '; tilted' : ''}`;
}

import { SAME_PLACE_MM } from '../../core/image/place.ts';
import { add, dotProduct, norm, subtract, times, unit, type Vector } from '../../core/image/vector.ts';
import { normalOf } from './planes.ts';
import type { Stack } from './stack.ts';

/** Where a stack's first voxel lies, and the steps to the next slice, row and column. A lone slice may have no step. */
export interface StackPlace {
  readonly originLps: Vector;
  readonly steps: readonly (Vector | undefined)[];
}

/** From the slices' own positions, so that a tilted gantry's shear is kept. Undefined if they lie along no line. */
function stepBetween(
  positions: readonly Vector[],
  normal: Vector,
  { sliceStepMm = NaN, planes }: Stack,
): Vector | undefined {
  const offsets = positions.map((position) => subtract(position, positions[0]));
  const whole = offsets[offsets.length - 1];
  const perMm = times(whole, 1 / dotProduct(whole, normal));
  const tolerance = Math.max(SAME_PLACE_MM, Math.min(...(planes[0].spacingMm ?? [0])) / 2);
  const isInLine = offsets.every(
    (offset) => norm(subtract(offset, times(perMm, dotProduct(offset, normal)))) <= tolerance,
  );
  return isInLine ? times(perMm, sliceStepMm) : undefined;
}

export function placeOfStack(stack: Stack): StackPlace | undefined {
  const { planes, sliceCount, sliceStepMm } = stack;
  const [{ orientation, position, stackPosition, spacingMm, isDetectorSpacing, thicknessMm, slice = 1, ...first }] =
    planes;
  const origin = position ?? stackPosition;
  if (!orientation || !origin || !spacingMm || isDetectorSpacing) return undefined;
  const normal = normalOf(orientation);
  const inPlane = [times(unit(orientation.slice(3)), spacingMm[0]), times(unit(orientation.slice(0, 3)), spacingMm[1])];
  if (sliceCount === 1)
    return { originLps: origin, steps: [thicknessMm ? times(normal, thicknessMm) : undefined, ...inPlane] };
  if (sliceStepMm === undefined) return undefined;
  if (position) {
    const positions = planes.slice(0, sliceCount).map((plane) => plane.position ?? position);
    return { originLps: origin, steps: [stepBetween(positions, normal, stack), ...inPlane] };
  }
  const step = times(normal, Math.sign(first.sliceStepMm ?? 1) * sliceStepMm);
  // The position is that of the file's first frame, which need not be the first slice.
  const stored = planes.find(({ index }) => index === 0)?.slice ?? slice;
  return { originLps: add(origin, times(step, slice - stored)), steps: [step, ...inPlane] };
}

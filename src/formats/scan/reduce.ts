import { formatShape, pixelCount } from '../../core/image/image.ts';
import { resample } from '../../core/image/resample.ts';
import { add, times, type Vector } from '../../core/image/vector.ts';
import type { Numbers } from '../io/bytes.ts';
import { LimitError, sizeText } from '../io/limits.ts';
import { type Axis, isStep } from './axes.ts';

// Anatomy that is too large to keep is averaged over blocks. The blocks along an axis are equal and fill it exactly, so
// the field of view stays where it is. Where they do not divide the axis, a voxel on a border is shared between two.

/** Blocks that would be within this ratio of one size grow together, so that cubic voxels stay cubic. */
const SAME_SIZE_RATIO = 1.05;
/** A block holds data if voxels with data make up more than this share of it. */
const MIN_COVERED_SHARE = 0.5;

interface PlacedAxes {
  readonly axes: readonly Axis[];
  /** Where the first value lies. */
  readonly originLps?: Vector;
}

const lengthsOf = (axes: readonly Axis[]): number[] => axes.map(({ length }) => length);
const longSpaceAxes = (axes: readonly Axis[]): Axis[] => axes.filter(({ length, isTime }) => length > 1 && !isTime);
const hasSpacing = (axes: readonly Axis[]): boolean => longSpaceAxes(axes).every(({ stepMm }) => isStep(stepMm));

/** The lengths that fit, found by growing the blocks along whichever axes have the finest voxels. Time is never averaged. */
function reducedLengths(axes: readonly Axis[], mostValues: number): number[] {
  const steps = axes.map(({ stepMm = 1 }) => (hasSpacing(axes) ? stepMm : 1));
  let factors = axes.map(() => 1);
  for (;;) {
    const lengths = axes.map(({ length }, i) => Math.ceil(length / factors[i]));
    if (pixelCount(lengths) <= mostValues) return lengths;
    const nextSizes = axes.map(({ isTime }, i) => (isTime || lengths[i] <= 2 ? Infinity : (factors[i] + 1) * steps[i]));
    const smallest = Math.min(...nextSizes);
    if (smallest === Infinity) {
      throw new LimitError(
        `it is too large: ${sizeText(lengthsOf(axes))} cannot be reduced to fit. Save fewer frames.`,
      );
    }
    factors = factors.map((factor, i) => (nextSizes[i] <= SAME_SIZE_RATIO * smallest ? factor + 1 : factor));
  }
}

function describe(axes: readonly Axis[]): string {
  const space = longSpaceAxes(axes);
  const steps = space.map(({ stepMm = NaN }) => Number(stepMm.toPrecision(4)));
  return `${formatShape(lengthsOf(space))} voxels${hasSpacing(axes) ? ` of ${formatShape(steps)} mm` : ''}`;
}

/** The axes and the place of anatomy once it has at most `mostValues`. A notice tells of any change. */
export function reduceAxes(stored: PlacedAxes, mostValues: number, notices: string[]): PlacedAxes {
  if (pixelCount(lengthsOf(stored.axes)) <= mostValues) return stored;
  const lengths = reducedLengths(stored.axes, mostValues);
  let { originLps } = stored;
  const axes = stored.axes.map((axis, i) => {
    const { length, stepMm, stepLps } = axis;
    if (lengths[i] === length) return axis;
    const ratio = length / lengths[i];
    // A block lies at the middle of the voxels that it covers.
    if (originLps && stepLps) originLps = add(originLps, times(stepLps, (ratio - 1) / 2));
    return { ...axis, length: lengths[i], stepMm: stepMm && stepMm * ratio, stepLps: stepLps && times(stepLps, ratio) };
  });
  notices.push(
    `It is too large to keep whole, and was reduced from ${describe(stored.axes)} to ${describe(axes)}, by the means of blocks.`,
  );
  return { axes, originLps };
}

/** The slices of one block so far, each weighted by its share of the block. */
interface Slab {
  readonly sums: Float32Array;
  /** The share of each pixel that was NaN. */
  readonly missing: Float32Array;
  hasMissing: boolean;
}

function addSlice(slab: Slab, plane: Numbers, share: number): void {
  const { sums, missing } = slab;
  for (let i = 0; i < plane.length; i++) {
    const value = plane[i];
    if (Number.isNaN(value)) {
      missing[i] += share;
      slab.hasMissing = true;
    } else sums[i] += share * value;
  }
}

/** The means of a finished slab's blocks, which leaves the slab empty. Padding has no part in a mean. */
function takeMeans(slab: Slab, shape: readonly number[], keptShape: readonly number[]): Float32Array {
  const means = resample({ data: slab.sums, shape }, keptShape);
  slab.sums.fill(0);
  if (!slab.hasMissing) return means;
  const missing = resample({ data: slab.missing, shape }, keptShape);
  slab.missing.fill(0);
  slab.hasMissing = false;
  for (let i = 0; i < means.length; i++) {
    const covered = 1 - missing[i];
    means[i] = covered > MIN_COVERED_SHARE ? means[i] / covered : NaN;
  }
  return means;
}

/** The planes of volumes of `keptShape`, from those of volumes of `storedShape`. */
export async function* blockMeans(
  planes: AsyncIterable<Numbers>,
  [storedSlices, ...storedPlane]: readonly number[],
  [keptSlices, ...keptPlane]: readonly number[],
): AsyncGenerator<Float32Array> {
  const size = pixelCount(storedPlane);
  const slab = { sums: new Float32Array(size), missing: new Float32Array(size), hasMissing: false };
  // In units that keep the sums whole, a stored slice is `keptSlices` thick and a block `storedSlices`.
  let filled = 0;
  for await (const plane of planes) {
    const within = Math.min(keptSlices, storedSlices - filled);
    addSlice(slab, plane, within / storedSlices);
    filled += within;
    if (filled < storedSlices) continue;
    yield takeMeans(slab, storedPlane, keptPlane);
    filled = keptSlices - within;
    if (filled > 0) addSlice(slab, plane, filled / storedSlices);
  }
}

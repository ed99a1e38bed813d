import { bisectRight, pairs } from 'd3-array';
import { clamp } from '../../core/numerics/statistics.ts';
import { dotProduct, subtract } from '../../core/image/vector.ts';
import { counted } from '../io/messages.ts';
import { normalOf, ofAll, type Plane, sortedBy, varies } from './planes.ts';
import { arrangeFrames, type TimeFrames } from './time-frames.ts';

/** Planes in the order of the image: frame by frame, and within a frame along the normal. */
export interface Stack extends Omit<TimeFrames, 'frames'> {
  readonly planes: readonly Plane[];
  readonly frameCount: number;
  readonly sliceCount: number;
  readonly sliceStepMm?: number;
  /** For slices that lie unevenly: where each of an even stack's slices lies among them, as a fractional index. */
  readonly evenSlices?: readonly number[];
}

/** Positions are written with few decimals, so slices may stray this far from an even grid, in steps. */
const MAX_STRAY_STEPS = 0.05;
/** An even stack may have this many times as many slices as the files hold. */
const MOST_FILLED = 2;
/** Planes closer than this, and than a fiftieth of a voxel, are repeats of one slice. */
const SAME_PLACE_MM = 0.01;

const gapsOf = (values: readonly number[]): number[] => pairs(values, (a, b) => b - a);
const short = (value: number): number => Number(value.toPrecision(4));

/** Without an orientation, the stack runs along whichever axis its positions spread on most. */
function stackDirection({ orientation }: Plane, positions: readonly (readonly number[])[]): number[] {
  if (orientation) return normalOf(orientation);
  const spread = (axis: number): number =>
    positions.reduce((most, position) => Math.max(most, Math.abs(position[axis] - positions[0][axis])), 0);
  const axis = [2, 1, 0].reduce((best, next) => (spread(next) > spread(best) ? next : best));
  const end = positions.reduce((far, position) => (position[axis] > far[axis] ? position : far));
  const start = positions.reduce((near, position) => (position[axis] < near[axis] ? position : near));
  const line = subtract(end, start);
  return spread(axis) > 0 ? line.map((part) => part / Math.hypot(...line)) : [0, 0, 1];
}

/** Each plane's depth in millimetres, if the files give one. */
function measuredDepths(planes: readonly Plane[], notices: string[]): number[] | undefined {
  const locations = ofAll(planes, ({ location }) => location);
  const positions = ofAll(planes, ({ position }) => position);
  if (!positions) return locations;
  const normal = stackDirection(planes[0], positions);
  const depths = positions.map((position) => dotProduct(position, normal));
  const sideways = positions.reduce((most, position, i) => {
    const along = normal.map((part) => part * (depths[i] - depths[0]));
    return Math.max(most, Math.hypot(...subtract(subtract(position, positions[0]), along)));
  }, 0);
  if (sideways > Math.min(...(planes[0].spacingMm ?? [1])) / 2) {
    notices.push(
      `The slices are shifted sideways by up to ${short(sideways)} mm, and were stacked without that shift.`,
    );
  }
  return !varies(depths) && locations ? locations : depths;
}

/** Places in the stack for planes that have no depth: as numbered, or else in the order in which they come. */
function countedDepths(planes: readonly Plane[]): number[] {
  const numbered = ofAll(planes, ({ slice }) => slice);
  if (numbered) return numbered;
  if (!ofAll(planes, ({ timeIndex }) => timeIndex)) {
    return planes.some(({ index }) => index > 0) ? planes.map(({ index }) => index) : planes.map((_, i) => i);
  }
  const seen = new Map<number | undefined, number>();
  return planes.map(({ timeIndex }) => {
    seen.set(timeIndex, (seen.get(timeIndex) ?? 0) + 1);
    return seen.get(timeIndex) ?? 0;
  });
}

/** The step between slices. Uneven ones get the usual gap as their step, so that a missing slice leaves the rest as they are. */
function evenStep(depths: readonly number[], notices: string[]): Pick<Stack, 'sliceStepMm' | 'evenSlices'> {
  const length = depths[depths.length - 1] - depths[0];
  const stepOf = (count: number): number => Number((length / (count - 1)).toPrecision(9));
  const mean = stepOf(depths.length);
  if (depths.every((depth, i) => Math.abs(depth - depths[0] - i * mean) <= MAX_STRAY_STEPS * mean))
    return { sliceStepMm: mean };
  const gaps = gapsOf(depths).sort((a, b) => a - b);
  const uneven = `The slices lie unevenly, from ${short(gaps[0])} to ${short(gaps[gaps.length - 1])} mm apart. Some may be missing.`;
  const count = Math.max(depths.length, Math.round(length / gaps[(gaps.length - 1) >> 1]) + 1);
  if (count > MOST_FILLED * depths.length) {
    notices.push(uneven);
    return {};
  }
  const sliceStepMm = stepOf(count);
  const evenSlices = Array.from({ length: count }, (_, slice) => {
    const depth = depths[0] + slice * sliceStepMm;
    const before = clamp(bisectRight(depths, depth) - 1, 0, depths.length - 2);
    const index = before + (depth - depths[before]) / (depths[before + 1] - depths[before]);
    return Math.abs(depth - depths[Math.round(index)]) <= MAX_STRAY_STEPS * sliceStepMm ? Math.round(index) : index;
  });
  const filled = counted(evenSlices.filter((index) => !Number.isInteger(index)).length, 'slice');
  notices.push(
    `${uneven} Of ${count} slices ${short(sliceStepMm)} mm apart, ${filled} had to be interpolated, which blurs what lies there.`,
  );
  return { sliceStepMm, evenSlices };
}

function declaredStep({ sliceStepMm, thicknessMm, stackPosition }: Plane, notices: string[]): number | undefined {
  if (!stackPosition)
    notices.push('The planes have no positions, and were read as slices in the order of their numbers.');
  if (sliceStepMm === undefined && thicknessMm !== undefined) {
    notices.push(`The slice thickness, ${short(thicknessMm)} mm, was taken as the step between slices.`);
  }
  return sliceStepMm === undefined ? thicknessMm : Math.abs(sliceStepMm);
}

/** Sorts planes into slices by position. Planes that share a position are time frames. */
export function arrangePlanes(unsorted: readonly Plane[], notices: string[]): Stack {
  const planes = sortedBy(unsorted, ({ instanceNumber }) => [instanceNumber]);
  const measured = measuredDepths(planes, notices);
  const depths = measured ?? countedDepths(planes);
  const { spacingMm = [], sliceStepMm = Infinity } = planes[0];
  const tolerance = Math.min(SAME_PLACE_MM, ...[...spacingMm, sliceStepMm].map((step) => Math.abs(step) / 50));
  const slices: { depth: number; repeats: number[] }[] = [];
  for (const i of [...depths.keys()].sort((a, b) => depths[a] - depths[b])) {
    const last = slices.at(-1);
    if (last && depths[i] - last.depth <= tolerance) last.repeats.push(i);
    else slices.push({ depth: depths[i], repeats: [i] });
  }
  const numbered = slices.map(({ repeats }) => repeats.sort((a, b) => a - b).map((i) => planes[i]));
  const { frames, ...times } = arrangeFrames(numbered, notices);
  const sliceDepths = slices.map(({ depth }) => depth);
  const stepOf = (): Partial<Stack> =>
    measured ? evenStep(sliceDepths, notices) : { sliceStepMm: declaredStep(planes[0], notices) };
  return {
    planes: frames.flat(),
    frameCount: frames.length,
    sliceCount: slices.length,
    ...(slices.length > 1 && stepOf()),
    ...times,
  };
}

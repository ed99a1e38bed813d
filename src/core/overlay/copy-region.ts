import { IDENTITY, stepsOf, transformPoint } from '../image/affine.ts';
import { inThreeAxes, middleIndex } from '../image/place.ts';
import { mainAxis, norm, subtract } from '../image/vector.ts';
import { outlinePoints, outlineThrough, type Point, type RegionShape } from '../study/annotations.ts';
import { hundredths, middleOf } from './move-region.ts';
import { type Placement, toAnatomyIndex } from './placement.ts';

/**
 * A region of one scan in the same place of another, which `placement` has as its anatomy. It keeps its size in
 * millimetres. Null if it falls outside, or one scan is a volume and the other is not.
 */
export function regionOnOtherScan(region: RegionShape, placement: Placement): RegionShape | null {
  const { tracerGrid: from, anatomyGrid: to, anatomy } = placement;
  if (from.shape.length !== to.shape.length) return null;
  const toOther = toAnatomyIndex(placement, IDENTITY);
  const isVolume = from.shape.length === 3;
  const steps = stepsOf(toOther);
  const sizes = stepsOf(anatomy).map(norm);
  const axis = mainAxis(steps[region.plane.axis].map((part, i) => part * sizes[i]));
  if (!isVolume && axis !== 0) return null;
  const { index } = region.plane;
  const depth = !isVolume ? 0 : index === 'mip' ? middleIndex(from.shape)[region.plane.axis] : index;
  const carry = (point: Point): number[] => transformPoint(toOther, point.toSpliced(region.plane.axis, 0, depth));
  const inPlane = (place: number[]): Point => place.toSpliced(axis, 1).map(hundredths) as Point;
  const middle = middleOf(region);
  const centre = carry(middle);
  const isInside = inThreeAxes(to.shape, 1).every(
    (length, i) => (i === axis && (!isVolume || index === 'mip')) || (centre[i] >= -0.5 && centre[i] < length - 0.5),
  );
  if (!isInside) return null;
  const plane = { axis, index: index === 'mip' ? index : isVolume ? Math.round(centre[axis]) + 0 : 0 };
  if ('at' in region) return { ...region, plane, at: inPlane(centre) };
  const extraSlices = Math.round(region.extraSlices * norm(steps[region.plane.axis]));
  if (region.kind === 'outline')
    return {
      ...region,
      plane,
      extraSlices,
      ...outlineThrough(outlinePoints(region).map((point) => inPlane(carry(point)))),
    };
  const reaches = [0, 1].map((side) =>
    subtract(inPlane(carry(middle.with(side, region.to[side]) as Point)), inPlane(centre)),
  );
  const halves = mainAxis(reaches[0]) === 0 ? reaches.map(norm) : reaches.map(norm).reverse();
  const [start, end] = [-1, 1].map(
    (sign) => inPlane(centre).map((at, side) => hundredths(at + sign * halves[side])) as Point,
  );
  return { ...region, plane, extraSlices, from: start, to: end };
}

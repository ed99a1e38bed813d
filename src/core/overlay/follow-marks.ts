import { mean } from 'd3-array';
import { IDENTITY, transformPoint } from '../image/affine.ts';
import { pixelSize } from '../image/image.ts';
import { inThreeAxes, middleIndex } from '../image/place.ts';
import { subtract } from '../image/vector.ts';
import type { FoundSource } from '../measure/sources/find-sources.ts';
import { matchSources } from '../measure/sources/match-sources.ts';
import type { RegionMark, RegionShape } from '../study/annotations.ts';
import { newId, type ScanRecord } from '../study/records.ts';
import { gridOfScan } from '../study/scans.ts';
import { regionOnOtherScan } from './copy-region.ts';
import { isPoint, middleOf, movedShape } from './move-region.ts';
import { placementOf, toAnatomyIndex } from './placement.ts';

/** An organ moves by about this much within an animal from one scan to the next. */
const LEAST_TOLERANCE_MM = 3;

/** A scan with its sources, and the marks that it has of the regions that are followed. */
export interface MarkedScan {
  readonly scan: ScanRecord;
  readonly sources: readonly FoundSource[];
  readonly marks: readonly RegionMark[];
  /** The width of its PSF along each axis. It is empty if that is not known. */
  readonly fwhmPx: readonly number[];
}

/** The middle of a mark, as one index for each axis. On a projection, it has the depth of the nearest source there. */
function placeOf({ scan, sources }: MarkedScan, mark: RegionShape): number[] {
  const { shape } = gridOfScan(scan);
  const { axis, index } = mark.plane;
  const point = middleOf(mark);
  if (shape.length === 2) return [...point];
  const gapTo = ({ at }: FoundSource): number => Math.hypot(...subtract(at.toSpliced(axis, 1), point));
  const [nearest] = sources.toSorted((a, b) => gapTo(a) - gapTo(b));
  return point.toSpliced(axis, 0, index === 'mip' ? (nearest?.at[axis] ?? middleIndex(shape)[axis]) : index);
}

/**
 * The marks of one scan in another, which is aligned to it by their sources. A point settles on its source, and one whose
 * source has gone moves with the rest, as a drawn region does. The user's own marks in the other scan are not given again.
 */
export function marksOnOtherScan(earlier: MarkedScan, other: MarkedScan): RegionMark[] {
  const placement = placementOf(earlier.scan, other.scan);
  const grid = gridOfScan(other.scan);
  const dimensions = grid.shape.length;
  const steps = pixelSize(grid);
  const toOther = toAnatomyIndex(placement, IDENTITY);
  const carry = (place: readonly number[]): number[] =>
    transformPoint(toOther, inThreeAxes(place, 0)).slice(-dimensions);
  const toLength = (place: readonly number[]): number[] => place.map((index, axis) => index * steps[axis]);
  const carried = earlier.marks.flatMap((mark) => {
    const shape = regionOnOtherScan(mark, placement);
    const own = other.marks.find(({ regionId, isFollowing }) => regionId === mark.regionId && !isFollowing);
    return shape ? { regionId: mark.regionId, shape, own, place: carry(placeOf(earlier, mark)) } : [];
  });
  if (carried.length === 0) return [];

  const points = carried.filter(({ shape }) => isPoint(shape));
  const width = mean(toLength(other.fwhmPx)) ?? 0;
  const { shift, places } = matchSources({
    marks: points.map(({ place }) => toLength(place)),
    earlier: earlier.sources.map((source) => ({ ...source, at: toLength(carry(source.at)) })),
    sources: other.sources.map((source) => ({ ...source, at: toLength(source.at) })),
    tolerance: Math.max(0.75 * width, grid.spacingMm ? LEAST_TOLERANCE_MM : 1),
    knownShifts: carried.flatMap(({ own, place }) =>
      own?.role === 'sample' ? [toLength(subtract(placeOf(other, own), place))] : [],
    ),
    taken: other.marks
      .filter((mark) => isPoint(mark) && !mark.isFollowing)
      .map((mark) => toLength(placeOf(other, mark))),
    dimensions,
  });
  return carried
    .filter(({ own }) => !own)
    .map((each) => {
      const { regionId, shape, place } = each;
      const length = places[points.indexOf(each)] ?? toLength(place).map((part, axis) => part + shift[axis]);
      const to = length.map((part, axis) => part / steps[axis]);
      return { ...movedShape(shape, grid, place, to), id: newId(), regionId, isFollowing: true };
    });
}

import { formatValue } from '../../display/numbers.ts';
import { type Grid, type Image, pixelSize, unitOf } from '../../image/image.ts';
import { planeAxes } from '../../image/planes.ts';
import { summarise } from '../../numerics/statistics.ts';
import { isRegion, type Region, type Review } from '../../study/review.ts';
import { SERIES } from '../../study/series.ts';
import { type MeasuredImage, referenceOf } from '../measured-image.ts';
import { growRegion } from '../regions/region-growth.ts';
import { backgroundOf, drawnPixels, type DrawnRegion, slicesOf } from '../regions/region-pixels.ts';
import { regionStatistics, type RegionStatistics } from '../regions/runs.ts';
import { calibrate, ironUgOf } from './calibration.ts';
import type { Quantification, RegionResult } from './quantification.ts';
import { quantificationWarnings } from './quantify-warnings.ts';

const PG_PER_UG = 1e6;

function drawnRule(grid: Grid, region: DrawnRegion): string {
  const names = grid.shape.length === 3 ? ['slices', 'rows', 'columns'] : ['rows', 'columns'];
  const spans = planeAxes(grid, region.plane.axis).map((axis, nth) => {
    const ends = [region.from[nth], region.to[nth]].sort((a, b) => a - b);
    return `${names[axis]} ${ends.map((end) => Number(end.toFixed(2))).join(' to ')}`;
  });
  const depth =
    grid.shape.length === 3 ? `, in ${names[region.plane.axis]} ${slicesOf(grid, region).join(' to ')}` : '';
  return `Pixel centres inside the ${region.kind} over ${spans.join(' and ')}${depth}`;
}

type Selection = Pick<RegionResult, 'rule' | 'pixels' | 'problem' | 'peak'>;

function select(image: Image, region: Region, background: RegionStatistics | null): Selection {
  if (region.kind !== 'threshold') {
    const pixels = drawnPixels(image, region);
    const problem = pixels.length > 0 ? null : 'It holds no pixel centre. Enlarge it, or move it onto the image.';
    return { rule: drawnRule(image, region), pixels, problem, peak: null };
  }
  const { level, ...grown } = growRegion(image, region, region.role === 'background' ? null : background);
  const { rule, at, plane } = region;
  const place: (number | string)[] = at.map(Math.round);
  if (image.shape.length === 3) place.splice(plane.axis, 0, plane.index === 'mip' ? 'any' : plane.index);
  const threshold =
    rule.kind === 'peak-fraction'
      ? `${formatValue(100 * rule.fraction)} % of the peak`
      : `the background's mean + ${formatValue(rule.multiple)} SD`;
  const value = level === null ? '' : ` (${formatValue(level)})`;
  return { ...grown, rule: `Connected pixels at or above ${threshold}${value}, grown from [${place.join(', ')}]` };
}

/** Measures a review's regions on the image that it names. Null if it has none. */
export function quantify(
  images: readonly MeasuredImage[],
  { annotations, measurement }: Review,
): Quantification | null {
  const regions = annotations.filter(isRegion);
  const chosen = images.find(({ series }) => series === measurement.quantifyOn);
  const source = chosen ?? referenceOf(images);
  if (regions.length === 0 || !source) return null;
  const { image, label, series } = source;
  const { ironPgPerCell } = measurement;
  const background = backgroundOf(image, regions);
  const measured = regions.map((region) => {
    const selection = select(image, region, background);
    return { region, ...selection, statistics: regionStatistics(image, selection.pixels) };
  });
  const standards = measured.flatMap(({ region, statistics }) =>
    region.role === 'standard' && region.knownIronUg !== null && statistics
      ? [{ ironUg: region.knownIronUg, ...statistics }]
      : [],
  );
  const usualCount = summarise(standards.map(({ count }) => count)).mean ?? 0;
  const calibration = calibrate(standards, background?.sd ? background.sd * Math.sqrt(usualCount) : null);
  const pixelVolume = pixelSize(image).reduce((product, step) => product * step);
  const results = measured.map((each): RegionResult => {
    const { statistics, region } = each;
    const holdsIron = region.role === 'sample' || region.role === 'standard';
    const ironUg = statistics && calibration && holdsIron ? ironUgOf(calibration, statistics.total) : null;
    return {
      ...each,
      size: statistics && statistics.count * pixelVolume,
      snr: statistics && background?.sd && region.role !== 'background' ? statistics.mean / background.sd : null,
      ironUg,
      cells:
        ironUg !== null && ironUg >= 0 && ironPgPerCell && region.role === 'sample'
          ? (ironUg * PG_PER_UG) / ironPgPerCell
          : null,
    };
  });
  const isVolume = image.shape.length === 3;
  const sizeUnit = unitOf(image) + (isVolume ? '³' : '²');
  const found = { label, series, isVolume, sizeUnit, regions: results, background, calibration, ironPgPerCell };
  const fallback = `There is no ${SERIES[measurement.quantifyOn].label} result, so the reconstruction was measured.`;
  return { ...found, warnings: [...(chosen ? [] : [fallback]), ...quantificationWarnings(found)] };
}

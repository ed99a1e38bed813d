import { formatValue } from '../../display/numbers.ts';
import { type Grid, type Image, pixelCount, pixelSize, statisticsOf, unitOf } from '../../image/image.ts';
import { isLeftOut } from '../../image/left-out.ts';
import { planeAxes } from '../../image/planes.ts';
import type { RegionShape } from '../../study/annotations.ts';
import { growRegion } from '../regions/region-growth.ts';
import { backgroundOf, drawnPixels, type DrawnRegion, slicesOf } from '../regions/region-pixels.ts';
import { regionStatistics, type RegionStatistics, type Runs, runsOverlap } from '../regions/runs.ts';
import type { FittedSources, FrameReadings, Reading } from './quantification.ts';

const FIT_RULE_TEXT = 'All the tracer of this source, with the tails of its neighbours and the background taken out';
const ONLY_PADDING = 'All of its pixels are padding, which holds no data. Move it into the field of view.';
const NO_IMAGE =
  'The result that was chosen under “Measure on” has not been made here with the same settings, so there is no value. Run it on every frame and scan, or measure on the reconstruction.';
export const STILL_FITTING = 'Still being measured.';

/** A clipped source has at least this many pixels at the image's largest value. */
const MIN_CLIPPED_PIXELS = 5;
/** Past this many regions, pairs are not compared. */
const MAX_COMPARED_REGIONS = 100;

/** One frame's pixels, and the regions that are read from them. */
export interface FrameToRead {
  /** The image on which regions are summed, or the scan where that image is missing. */
  readonly image: Image;
  /** Nothing is summed then, since a curve must never mix a result with its scan. */
  readonly lacksSummedImage: boolean;
  readonly shapes: readonly RegionShape[];
  readonly sources: FittedSources;
  readonly frame: number;
}

function drawnRule(grid: Grid, region: DrawnRegion): string {
  const names = grid.shape.length === 3 ? ['slices', 'rows', 'columns'] : ['rows', 'columns'];
  const spans = planeAxes(grid, region.plane.axis).map((axis, nth) => {
    const ends = [region.from[nth], region.to[nth]].sort((a, b) => a - b);
    return `${names[axis]} ${ends.map((end) => Number(end.toFixed(2))).join(' to ')}`;
  });
  const depth =
    grid.shape.length === 3 ? `, in ${names[region.plane.axis]} ${slicesOf(grid, region).join(' to ')}` : '';
  return `Pixels whose centres lie inside the ${region.kind}, over ${spans.join(' and ')}${depth}`;
}

type Selection = Pick<Reading, 'rule' | 'pixels' | 'problem' | 'peak' | 'fit'>;

function select(
  { image, lacksSummedImage, sources, frame }: FrameToRead,
  region: RegionShape,
  background: RegionStatistics | null,
): Selection {
  if (region.kind === 'source') {
    const source = String(sources[region.id]?.at) === String(region.at) ? sources[region.id] : undefined;
    const signal = source?.frames.at(frame);
    const fit =
      source && signal
        ? { touching: source.touching, isAtBorder: source.isAtBorder, isOnRim: source.isOnRim, ...signal }
        : null;
    return {
      rule: FIT_RULE_TEXT,
      pixels: source?.pixels ?? [],
      problem: source ? source.problem : STILL_FITTING,
      peak: null,
      fit,
    };
  }
  if (lacksSummedImage) return { rule: 'Not measured', pixels: [], problem: NO_IMAGE, peak: null, fit: null };
  if (region.kind !== 'threshold') {
    const pixels = drawnPixels(image, region);
    const problem = pixels.length > 0 ? null : 'It holds no pixel centre. Enlarge it, or move it onto the image.';
    return { rule: drawnRule(image, region), pixels, problem, peak: null, fit: null };
  }
  const { level, ...grown } = growRegion(image, region, region.role === 'background' ? null : background);
  const { rule } = region;
  const threshold =
    rule.kind === 'peak-fraction'
      ? `at least ${formatValue(100 * rule.fraction)} % as bright as its peak`
      : `at least ${formatValue(rule.multiple)} standard deviations above the background`;
  const value = level === null ? '' : `, which is a value of ${formatValue(level)} or more`;
  return { ...grown, rule: `The pixels around the source that are ${threshold}${value}`, fit: null };
}

function countIn({ data }: Image, pixels: Runs, test: (value: number) => boolean): number {
  return pixels.reduce((count, [start, end]) => count + data.subarray(start, end).filter(test).length, 0);
}

function readRegion(
  given: FrameToRead,
  region: RegionShape,
  background: RegionStatistics | null,
  largestValue: number,
): Omit<Reading, 'overlaps'> {
  const { image, lacksSummedImage } = given;
  const selection = select(given, region, background);
  const statistics = regionStatistics(image, selection.pixels);
  const sizeOf = (measured: RegionStatistics | null): number | null =>
    measured && measured.count * pixelCount(pixelSize(image));
  const half =
    region.kind === 'threshold' &&
    !lacksSummedImage &&
    growRegion(image, { ...region, rule: { kind: 'peak-fraction', fraction: 0.5 } }, null);
  const { fit, pixels } = selection;
  return {
    ...selection,
    problem: selection.problem ?? (statistics || selection.pixels.length === 0 ? null : ONLY_PADDING),
    statistics,
    signal: (region.kind === 'source' ? fit?.signal : statistics?.total) ?? null,
    blankSd: fit ? fit.blankSd : statistics && background?.sd ? background.sd * Math.sqrt(statistics.count) : null,
    size: sizeOf(statistics),
    extent: sizeOf(half ? regionStatistics(image, half.pixels) : statistics),
    snr: statistics && background?.sd && region.role !== 'background' ? statistics.mean / background.sd : null,
    isSaturated: fit !== null && countIn(image, pixels, (value) => value === largestValue) >= MIN_CLIPPED_PIXELS,
    hasLeftOut: fit !== null && countIn(image, pixels, isLeftOut) > 0,
  };
}

/** All that the iron takes from a frame's pixels. */
export function readRegions(given: FrameToRead): FrameReadings {
  const { image, lacksSummedImage, shapes } = given;
  const background = lacksSummedImage ? null : backgroundOf(image, shapes);
  const largestValue = shapes.some(({ kind }) => kind === 'source') ? statisticsOf(image.data).max : NaN;
  const readings = shapes.map((shape) => readRegion(given, shape, background, largestValue));
  const summed = [...shapes.keys()]
    .filter((nth) => shapes[nth].role !== 'support' && shapes[nth].kind !== 'source' && readings[nth].statistics)
    .slice(0, MAX_COMPARED_REGIONS);
  const overlap = (one: number, other: number): boolean =>
    one !== other &&
    [one, other].some((nth) => shapes[nth].role !== 'background') &&
    runsOverlap(readings[one].pixels, readings[other].pixels);
  const isVolume = image.shape.length === 3;
  return {
    isVolume,
    sizeUnit: unitOf(image) + (isVolume ? '³' : '²'),
    background,
    readings: readings.map((reading, nth) => ({
      ...reading,
      overlaps: summed.includes(nth) && summed.some((other) => overlap(nth, other)),
    })),
  };
}

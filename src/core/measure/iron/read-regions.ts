import { formatValue } from '../../display/numbers.ts';
import { type Grid, type Image, pixelCount, pixelSize } from '../../image/image.ts';
import { planeAxes } from '../../image/planes.ts';
import type { Region } from '../../study/review.ts';
import { growRegion } from '../regions/region-growth.ts';
import { drawnPixels, type DrawnRegion, slicesOf } from '../regions/region-pixels.ts';
import { regionStatistics, type RegionStatistics } from '../regions/runs.ts';
import type { IronContext, RegionReading } from './quantification.ts';

const FIT_RULE_TEXT = 'All the tracer of this source, with the tails of its neighbours and the background taken out';
const ONLY_PADDING = 'All of its pixels are padding, which holds no data. Move it into the field of view.';
export const STILL_FITTING = 'Still being measured.';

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

type Selection = Pick<RegionReading, 'rule' | 'pixels' | 'problem' | 'peak' | 'fit'>;

function select(
  image: Image,
  region: Region,
  background: RegionStatistics | null,
  { sources, frame }: IronContext,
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

export function readRegion(
  image: Image,
  region: Region,
  background: RegionStatistics | null,
  context: IronContext,
): RegionReading {
  const selection = select(image, region, background, context);
  const statistics = regionStatistics(image, selection.pixels);
  const sizeOf = (measured: RegionStatistics | null): number | null =>
    measured && measured.count * pixelCount(pixelSize(image));
  const half =
    region.kind === 'threshold' &&
    growRegion(image, { ...region, rule: { kind: 'peak-fraction', fraction: 0.5 } }, null);
  const { fit } = selection;
  return {
    region,
    ...selection,
    problem: selection.problem ?? (statistics || selection.pixels.length === 0 ? null : ONLY_PADDING),
    statistics,
    signal: (region.kind === 'source' ? fit?.signal : statistics?.total) ?? null,
    blankSd: fit ? fit.blankSd : statistics && background?.sd ? background.sd * Math.sqrt(statistics.count) : null,
    size: sizeOf(statistics),
    extent: sizeOf(half ? regionStatistics(image, half.pixels) : statistics),
    snr: statistics && background?.sd && region.role !== 'background' ? statistics.mean / background.sd : null,
  };
}

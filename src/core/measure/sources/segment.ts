import { greatest, group, least, range, sort, sum } from 'd3-array';
import { positionOf, stridesOf } from '../../image/image.ts';
import { subtract } from '../../image/vector.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { type Basin, flood, neighboursOf } from '../../numerics/watershed.ts';
import { nearestPixel } from '../../band/binned-scan.ts';
import type { Tracer } from '../../psf/fit/prior.ts';

/** The tracer is smoothed by this share of the PSF's width, so that a large source does not fall into lumps. */
const SMOOTHING_FWHM_SHARE = 0.3;
/** A source reaches down to this share of its peak, and so does a lobe that is marked. */
const EDGE_PEAK_SHARE = 0.03;
/** A point below this share of its lobe's peak is on the rim. */
const RIM_PEAK_SHARE = 0.3;
/** Two peaks are lobes of one source if the tracer between them stays above this share of the lower. */
const MIN_LOBE_VALLEY_SHARE = 0.4;
/** A point belongs to a source within this many PSF widths. Where there is none, it stands for a ball of the second radius. */
const REACH_FWHMS = 0.5;
const BLANK_RADIUS = 0.6;

interface Segment {
  /** Indices of the working grid. */
  readonly pixels: readonly number[];
  /** The points that are in the same source as this one, or in one that touches it. */
  readonly touching: readonly number[];
  /** The point lies on the faint rim of its source, where a weaker one may be hidden. */
  readonly isOnRim: boolean;
}

export interface Segmentation {
  /** One for each point. */
  readonly marked: Segment[];
  /** The sources that nobody marked, brightest first. Their tails must be fitted too. */
  readonly others: (readonly number[])[];
}

function smoothed(tracer: Float32Array, { shape, fwhmPx }: Omit<Tracer, 'data'>): Float32Array {
  return gaussianSmooth(
    { data: tracer, shape },
    fwhmPx.map((width) => SMOOTHING_FWHM_SHARE * width),
  );
}

/**
 * The penalty of the first estimate gathers a wide, faint source into lumps, which then pass for sources of their own. The
 * final tracer has no penalty. An unmarked source that it joins to another, at about one height and with no valley between
 * them, is a part of that other.
 */
export function withLumpsJoined(
  { marked, others }: Segmentation,
  tracer: Float32Array,
  grid: Omit<Tracer, 'data'>,
): Segmentation {
  const { shape } = grid;
  const strides = stridesOf(shape);
  const data = smoothed(tracer, grid);
  const parts = [...marked.map(({ pixels }) => pixels), ...others].map((pixels, nth) => ({
    pixels: [...pixels],
    peak: greatest(pixels, (pixel) => data[pixel]) ?? -1,
    isMarked: nth < marked.length,
  }));
  const gapOf = (a: number, b: number): number => Math.hypot(...subtract(positionOf(a, shape), positionOf(b, shape)));
  const settled = new Set<(typeof parts)[number]>();
  for (const highest of sort(
    parts.filter(({ peak }) => data[peak] > 0),
    ({ peak }) => -data[peak],
  )) {
    if (settled.has(highest)) continue;
    const plateau = new Set([highest.peak]);
    for (const pixel of plateau)
      for (const next of neighboursOf(pixel, shape, strides))
        if (data[next] > MIN_LOBE_VALLEY_SHARE * data[highest.peak]) plateau.add(next);
    const lumps = parts.filter((part) => !settled.has(part) && plateau.has(part.peak));
    const owners = lumps.filter(({ isMarked }) => isMarked);
    for (const lump of lumps) {
      settled.add(lump);
      const owner = lump.isMarked ? lump : (least(owners, ({ peak }) => gapOf(peak, lump.peak)) ?? highest);
      if (owner !== lump) owner.pixels = owner.pixels.concat(lump.pixels.splice(0));
    }
  }
  return {
    marked: marked.map((segment, nth) => ({ ...segment, pixels: parts[nth].pixels })),
    others: parts.slice(marked.length).flatMap(({ pixels }) => (pixels.length > 0 ? [pixels] : [])),
  };
}

/**
 * Splits a first estimate of the tracer into sources by a watershed. A source counts if its tracer sums to `leastSum`.
 * Each point takes the source that it lies on, and points on one source share its lobes. One with no lobe of its own gets nothing.
 */
export function segmentSources(
  tracer: Float32Array,
  { shape, fwhmPx }: Omit<Tracer, 'data'>,
  points: readonly (readonly number[])[],
  leastSum: number,
): Segmentation {
  const data = smoothed(tracer, { shape, fwhmPx });
  const { basins, order, owners } = flood({ data, shape }, 1e-6 * (greatest(data) ?? 0));
  const distance = (pixel: number, point: readonly number[]): number =>
    Math.hypot(...positionOf(pixel, shape).map((index, axis) => (index - point[axis]) / fwhmPx[axis]));
  const around = (point: readonly number[], radius: number): number[] => {
    const found = new Set([nearestPixel(point, shape)]);
    for (const pixel of found)
      for (const next of neighboursOf(pixel, shape, stridesOf(shape)))
        if (distance(next, point) <= radius) found.add(next);
    return [...found];
  };
  const isJoined = ({ peak, saddle }: Basin): boolean =>
    !!saddle && data[saddle.at] > MIN_LOBE_VALLEY_SHARE * data[peak];
  const rootOf = (basin: Basin): Basin => (basin.saddle && isJoined(basin) ? rootOf(basin.saddle.basin) : basin);
  const nearby = points.map((point) => around(point, REACH_FWHMS));
  for (const pixel of order) {
    const basin = owners[pixel] as Basin;
    const top = nearby.some((pixels) => pixels.includes(basin.peak)) ? basin : rootOf(basin);
    if (data[pixel] >= EDGE_PEAK_SHARE * data[top.peak]) basin.pixels.push(pixel);
  }
  const sources = [...group(basins, rootOf).values()].filter(
    (lobes) => sum(lobes, ({ pixels }) => sum(pixels, (pixel) => tracer[pixel])) >= leastSum,
  );
  const sourceAt = new Map(
    sources.flatMap((lobes) => lobes.flatMap(({ pixels }) => pixels.map((pixel) => [pixel, lobes]))),
  );
  const hits = points.map((point, nth) =>
    least(
      nearby[nth].filter((pixel) => sourceAt.has(pixel)),
      (pixel) => distance(pixel, point),
    ),
  );
  const sourceOf = hits.map((pixel) => sourceAt.get(pixel ?? -1));
  const isOnRim = hits.map((pixel = -1) => data[pixel] < RIM_PEAK_SHARE * data[owners[pixel]?.peak ?? -1]);
  const labels = new Map<number, number>();
  for (const lobes of new Set(sourceOf)) {
    const all = range(points.length).filter((nth) => sourceOf[nth] === lobes);
    // A faint source that has merged into a bright one's rim must not be given a lobe of the bright one.
    const sharers = all.every((nth) => isOnRim[nth]) ? all : all.filter((nth) => !isOnRim[nth]);
    const nearest = (candidates: number[], pixel: number): number =>
      least(candidates, (nth) => distance(pixel, points[nth])) as number;
    for (const lobe of lobes ?? []) {
      const inLobe = sharers.filter((nth) => owners[hits[nth] ?? -1] === lobe);
      const owner = nearest(inLobe.length > 0 ? inLobe : sharers, lobe.peak);
      for (const pixel of lobe.pixels) labels.set(pixel, owner);
    }
  }
  points.forEach((point, nth) => {
    if (sourceOf[nth]) return;
    for (const pixel of around(point, BLANK_RADIUS))
      if (!labels.has(pixel) && !sourceAt.has(pixel)) labels.set(pixel, nth);
  });
  const byLabel = group(labels.keys(), (pixel) => labels.get(pixel));
  return {
    marked: points.map((_, nth) => ({
      pixels: byLabel.get(nth) ?? [],
      isOnRim: isOnRim[nth],
      touching: range(points.length).filter(
        (other) => other !== nth && sourceOf[nth] && sourceOf[other] === sourceOf[nth],
      ),
    })),
    others: sources.filter((lobes) => !sourceOf.includes(lobes)).map((lobes) => lobes.flatMap(({ pixels }) => pixels)),
  };
}

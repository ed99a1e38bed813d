import { least, min, range, sum } from 'd3-array';
import type { Engine } from '../../engine/engine.ts';
import { type Image, indexOf, pixelCount, positionOf, statisticsOf } from '../../image/image.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { sdOfMean } from '../../noise/model.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { clamp, quantileOf } from '../../numerics/statistics.ts';
import { findBasins } from '../../numerics/watershed.ts';
import { candidateModels, withEitherLag, withFwhm } from '../../psf/fit/candidates.ts';
import { brightestPeak } from '../../psf/fit/region.ts';
import type { PsfModel } from '../../psf/model.ts';
import { fitScene, samplesOf, type Scene } from './ball-fit.ts';
import { only, withSeparation } from './fit-sources.ts';
import {
  nearestPixel,
  onWorkingGrid,
  toScanIndex,
  toWorkingIndex,
  type WorkingGrid,
  workingGridFor,
} from './working-grid.ts';

const [MOST_PEAKS, MOST_BALLS] = [6, 4];
const STEPS = { screening: 4, final: 20 };
/** The PSF is fitted to the sources that are at most this much wider than the narrowest. */
const COMPACT = 1.3;
/** A peak must stand this many of the noise's SDs high to say anything of the PSF. */
const SIGNIFICANT = 8;

interface Peak {
  /** In the scan's pixels, as are its widths at half its height. */
  readonly centre: number[];
  readonly widthsPx: number[];
  readonly isMarked: boolean;
}

/** The brightest first. */
function peaksOf(
  scan: Float32Array,
  grid: WorkingGrid,
  points: readonly (readonly number[])[],
  lowest: number,
): Peak[] {
  const { shape, bins } = grid;
  const smooth = gaussianSmooth({ data: scan, shape }, 0.5);
  const floor = quantileOf(smooth.toSorted(), 0.25);
  const data = smooth.map((value) => value - floor);
  const marked = points.map((point) => nearestPixel(toWorkingIndex(point, grid), shape));
  const basins = findBasins({ data, shape }, 0.2).filter(({ peak }) => data[peak] > lowest);
  return basins.map(({ peak, pixels }) => {
    const [at, own] = [positionOf(peak, shape), new Set(pixels)];
    const widthsPx = shape.map((length, axis) => {
      const line = range(length).map((index) => indexOf(at.with(axis, index), shape));
      return (
        bins[axis] * sum(line, (pixel) => (own.has(pixel) ? clamp(4 * (data[pixel] / data[peak] - 0.375), 0, 1) : 0))
      );
    });
    return {
      centre: at.map((index, axis) => toScanIndex(index, bins[axis])),
      widthsPx,
      isMarked: marked.some((pixel) => own.has(pixel)),
    };
  });
}

const widthOf = ({ widthsPx }: Peak): number => pixelCount(widthsPx) ** (1 / widthsPx.length);

function everyKind(image: Image, fwhmPx: readonly number[]): PsfModel[] {
  return candidateModels(image, fwhmPx)
    .flatMap(withEitherLag)
    .map((model) => (model.family === 'gaussian' ? withFwhm({ ...model, spread: 0.5 }, fwhmPx) : model));
}

/** Fits a PSF to the standards at these points, or with none to the image's narrowest sources. Null if it shows no such source. */
export function fitPsfToSources(engine: Engine, image: Image, points: readonly (readonly number[])[]): PsfModel | null {
  const { min: low, max: high } = statisticsOf(image.data);
  const find = (
    widthsPx: readonly number[],
  ): { grid: WorkingGrid; scan: Float32Array; peaks: Peak[]; compact: Peak[] } => {
    const grid = workingGridFor(image.shape, widthsPx);
    const scan = onWorkingGrid(image, grid).data.map((value) => value / (high - low || 1));
    const noise =
      sdOfMean(
        estimateNoise(image),
        grid.bins.map((bin) => Math.round(bin)),
      ) /
      (high - low);
    const peaks = peaksOf(scan, grid, points, SIGNIFICANT * noise);
    const eligible = peaks.filter(({ isMarked }) => isMarked || points.length === 0);
    const compact = eligible
      .filter((peak) => widthOf(peak) <= COMPACT * (min(eligible, widthOf) ?? 0))
      .slice(0, MOST_BALLS);
    return { grid, scan, peaks, compact };
  };
  // The brightest source may be a large one, so the grid is chosen again once the narrow ones are known.
  const narrow = find(brightestPeak(image).fwhmPx.map((width) => 0.6 * width)).compact.at(0);
  if (!narrow) return null;
  const { widthsPx } = narrow;
  const { grid, scan, peaks, compact } = find(widthsPx.map((width) => 0.8 * width));
  if (compact.length === 0) return null;

  const modelled = [...new Set([...compact, ...peaks])].slice(0, MOST_PEAKS);
  const centres = compact.map(({ centre }) => centre);
  const balls = modelled.map((peak) => ({
    centre: peak.centre,
    size: 0.06 + 0.3 * Math.max(0, (widthOf(peak) / widthOf(narrow)) ** 2 - 1),
  }));
  const samples = samplesOf(scan, grid, centres);
  const fits = everyKind(
    image,
    widthsPx.map((width) => 0.8 * width),
  )
    .map((psf) => fitScene(image, samples, widthsPx, { psf, balls }, STEPS.screening))
    .sort((a, b) => a.misfit - b.misfit)
    .slice(0, 3)
    .map(({ model }) => fitScene(image, samples, widthsPx, model, STEPS.final))
    .sort((a, b) => a.misfit - b.misfit);

  // The other sources need not be balls. With the PSF nearly known, they can be taken out, and the fit made again.
  const rest = peaks.filter((peak) => !compact.includes(peak)).map(({ centre }) => centre);
  const alone = withSeparation(engine, image, fits[0].model.psf, [...centres, ...rest, ...points], (separation) => {
    const { marked, tracer, model } = separation;
    const own = new Set(marked.slice(0, centres.length).flatMap(({ touching }, nth) => [nth, ...touching]));
    const removed = marked.flatMap(({ pixels }, nth) => (own.has(nth) ? [] : pixels));
    const blurred = model.blur(only(tracer, removed));
    return samplesOf(
      separation.scan.map((value, i) => value - blurred[i]),
      separation.grid,
      centres,
    );
  });
  const refits = fits.slice(0, 2).map(({ model: { psf, balls: fitted } }) => {
    const start: Scene = { psf, balls: fitted.slice(0, centres.length) };
    return fitScene(image, alone, widthsPx, start, STEPS.final);
  });
  return least(refits, ({ misfit }) => misfit)?.model.psf ?? null;
}

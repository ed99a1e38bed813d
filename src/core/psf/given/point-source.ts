import { mean } from 'd3-array';
import { gridOf, type Image, statisticsOf } from '../../image/image.ts';
import { isLeftOut } from '../../image/left-out.ts';
import { baselineAxesOf } from '../../noise/drift.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { binScan, scanPositionsOf } from '../../band/binned-scan.ts';
import { gridFor } from '../../band/grids.ts';
import { brightestPeak } from '../fit/region.ts';
import { NOISE_ONLY, samplingOf } from '../fit/stages.ts';
import type { PsfModel } from '../model.ts';
import { ballImager, fitEveryKind, type SourceScan } from './ball-fit.ts';
import { fitDeparture } from './departure.ts';

/** The departure is sampled this finely, where the scan and the budget allow. */
const PIXELS_PER_FWHM = 20;

/** A scan of a point source, as a measured PSF on a background. */
export interface PointSource {
  /** In the scan's own pixels, as is the centre. */
  readonly model: PsfModel;
  readonly centre: readonly number[];
  /** Its level, where the background is flat. Null where each line has a baseline of its own. */
  readonly background: number | null;
  /** How far the fitted source rises, from the dimmest pixel to the brightest. */
  readonly height: number;
}

function fit(image: Image): PointSource {
  const { centre: middle, fwhmPx } = brightestPeak(image);
  const noise = estimateNoise(image);
  const binned = binScan(
    image,
    gridFor(image.shape, fwhmPx, { ...samplingOf(NOISE_ONLY.restoring, image.shape), perFwhm: PIXELS_PER_FWHM }),
  );
  const scan: SourceScan = { grid: image, binned, noise, baselineAxes: baselineAxesOf(noise.drift), widthsPx: fwhmPx };
  const point = { centre: middle.map((place) => place - 0.5), size: null };
  const [{ psf, balls }] = fitEveryKind(scan, [point], fwhmPx);
  const { model, heights } = fitDeparture(psf, [{ ...scan, balls }]);

  const positions = scanPositionsOf(binned);
  const source = ballImager(scan, psf, positions)(balls[0]).map((value) => heights[0][0] * value);
  const level = mean(binned.data, (value, i) => (isLeftOut(value) ? undefined : value - source[i])) ?? 0;
  const { min, max } = statisticsOf(source);
  return {
    model,
    centre: balls[0].centre,
    background: scan.baselineAxes.length > 0 ? null : level,
    height: Math.sign(heights[0][0]) * (max - min),
  };
}

/** Each run and each resample gets its own copy of the point scan, so the last fit is known again by its pixels. */
let last: { image: Image; source: PointSource } | null = null;

function isSameScan(a: Image, b: Image): boolean {
  const layoutOf = (image: Image): string => JSON.stringify(gridOf(image));
  return layoutOf(a) === layoutOf(b) && a.data.every((value, i) => Object.is(value, b.data[i]));
}

/** Finds the source, fits the formula that suits it best, and then its departure from that. */
export function fitPointSource(image: Image): PointSource {
  if (!last || !isSameScan(last.image, image)) last = { image, source: fit(image) };
  return last.source;
}

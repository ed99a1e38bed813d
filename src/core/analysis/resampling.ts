import { detailWidthsOf } from '../band/band.ts';
import { binningOf, gridFor } from '../band/grids.ts';
import { narrowestPeakPx } from '../band/narrowest-peak.ts';
import type { Engine } from '../engine/engine.ts';
import { type Image, isVolume, pixelCount, withData } from '../image/image.ts';
import { withMaskOf } from '../image/left-out.ts';
import type { Raster } from '../image/resample.ts';
import { deconvolveOnWorkingGrid } from '../methods/deconvolve.ts';
import { isOfEmptyFrame } from '../methods/empty-frame.ts';
import { type Reduced, reduceRun } from '../methods/reduced-run.ts';
import { METHODS, type RunRequest } from '../methods/table.ts';
import { drawNoise } from '../noise/draw.ts';
import { estimateNoise, withNoiseModel } from '../noise/estimate.ts';
import type { NoiseModel } from '../noise/model.ts';
import type { Progress } from '../progress.ts';
import type { PsfKind } from '../psf/model.ts';
import type { StudyImage } from '../study/images.ts';
import { APP_VERSION } from '../version.ts';
import { type RunInput, type RunOutput, supportMaskOf } from './run.ts';

// A parametric bootstrap: a result is made again from its scan plus a draw from the scan's own noise model.

/** So many give a standard deviation to within about a fifth. A volume gets the second number, good to a quarter. */
export const RESAMPLE_COUNT = 16;
const VOLUME_RESAMPLE_COUNT = 8;
/** The resamples of a result are all held in memory, so none has more pixels. */
const MAX_RESAMPLED_PIXELS = 2 ** 21;
/** A spread needs less care than a width. These many pixels in each peak, and in the scan's detail, are enough for it. */
const PX_PER_PEAK = 3;
const PX_PER_DETAIL = 4;

/** All that the resamples of one result share. It is plain data, so that it can be handed to a worker thread. */
export interface ResamplingPlan extends Reduced {
  readonly count: number;
  readonly noise: NoiseModel;
  readonly request: RunRequest;
  readonly psfKind?: PsfKind;
}

/** The run that is resampled. Its image may be on a working grid. */
export type FinishedRun = Pick<RunOutput, 'image' | 'outcome'>;

/** The coarsest grid that holds the scan's detail and the result's peaks. It is no finer than the one that made the result. */
function coarseShape(scan: Image, { image, outcome }: FinishedRun): number[] {
  const binning = binningOf(scan, image.shape);
  const detailPx = detailWidthsOf(scan);
  const widths = narrowestPeakPx(image).map((width, axis) =>
    Math.min(width * binning[axis], (detailPx[axis] * PX_PER_PEAK) / PX_PER_DETAIL),
  );
  const shape = gridFor(scan.shape, widths, { perFwhm: PX_PER_PEAK, leastPerFwhm: PX_PER_PEAK, pixels: Infinity });
  return shape.map((length, axis) => Math.min(length, outcome.workingShape?.[axis] ?? length));
}

/** A run is repeated on the pixels that it was given, unless they are too many, or are those of a volume's working grid. */
function resamplingShape(scan: Image, result: FinishedRun, { method, sliceBySlice }: RunRequest): readonly number[] {
  if (sliceBySlice) return scan.shape;
  const working = METHODS[method].choosesItsGrid ? undefined : result.outcome.workingShape;
  const given = working ?? scan.shape;
  const isCostly = pixelCount(given) > MAX_RESAMPLED_PIXELS || (working && isVolume(working));
  return isCostly ? coarseShape(scan, result) : given;
}

/** How to resample the result of a run. Null if that would take too many pixels. */
export function planResampling(input: RunInput, result: FinishedRun): ResamplingPlan | null {
  const { image: scan, request, psf } = input;
  const shape = resamplingShape(scan, result, request);
  if (pixelCount(shape) > MAX_RESAMPLED_PIXELS) return null;
  const reduced = reduceRun(scan, shape, { psf, support: supportMaskOf(input) });
  const plan = { ...reduced, noise: estimateNoise(reduced.image), count: RESAMPLE_COUNT };
  if (request.sliceBySlice) return { ...plan, request };
  return {
    ...plan,
    count: isVolume(shape) ? VOLUME_RESAMPLE_COUNT : RESAMPLE_COUNT,
    request: { ...request, workingGrid: 'off' },
    psfKind: result.outcome.fit?.model,
  };
}

/** A plan's `nth` resample, on its working grid. It is the same every time. */
export function runResample(
  { image, noise, request, psf, support, binning, psfKind }: ResamplingPlan,
  nth: number,
  engine: Engine,
  onProgress?: (progress: Progress) => void,
): Raster {
  const data = drawNoise(noise, image.shape, nth + 1);
  for (let i = 0; i < data.length; i++) data[i] += image.data[i];
  const scan = withData(image, withMaskOf(image.data, data));
  // A repeated scan would have the noise of this one, not the sum of both, and the methods hold back by that noise.
  withNoiseModel(scan, () => noise);
  const result = deconvolveOnWorkingGrid(scan, request, { engine, psf, support, binning, psfKind, onProgress }).image;
  return { data: result.data, shape: result.shape };
}

/** Whether an image is a result that can be made again just as it was. Another version's methods may differ. */
export function takesResamples({ result, isResidual }: StudyImage): boolean {
  return result?.appVersion === APP_VERSION && !isResidual && !isOfEmptyFrame(result.outcome);
}

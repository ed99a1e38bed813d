import type { Engine, Workspace } from '../engine/engine.ts';
import { transferOf } from '../engine/transfer.ts';
import { type Image, statisticsOf } from '../image/image.ts';
import { withMaskOf } from '../image/left-out.ts';
import { resample } from '../image/resample.ts';
import { scaleBy } from '../image/scale.ts';
import { baselineRemover } from '../noise/baselines.ts';
import { baselineAxesOf } from '../noise/drift.ts';
import { fitColumns } from '../numerics/linear.ts';
import { gaussianSmooth } from '../numerics/smoothing.ts';
import { searchOn } from '../psf/blind/estimate.ts';
import { readGivenPsf } from '../psf/blind/given-psf.ts';
import { fitReadings } from '../psf/blind/search.ts';
import { FEWEST_PIXELS_ALONG } from '../psf/fit/candidates.ts';
import { passesFor, type Stage, USUAL_MODEL_ERROR } from '../psf/fit/stages.ts';
import type { SampledPsf } from '../psf/given/measured.ts';
import type { FittedPsf, MeasuredPsf } from '../psf/source.ts';
import { cosineTaper, crop, extend, extendedShape, noMargin } from './extend.ts';

/** The tails follow from roughly where the tracer lies, so a coarse, short fit serves. */
const ROUGH_FIT: Stage = { ...passesFor(USUAL_MODEL_ERROR).refining, rounds: 5, pixels: 6000, voxels: 15_000 };
/** That fit's tracer is handed on smoothed by this share of the PSF's FWHM. */
const SMOOTHING_PER_FWHM = 0.15;

/** The PSF on the extended grid. For a scan whose lines have lost their baselines, also its rough tracer on the scan's pixels. */
export interface ExtendedModel {
  readonly psf: SampledPsf;
  readonly tracer: Float32Array | null;
}

/**
 * Writes into `target` the scan as the scanner would have seen it on the extended grid: with the tails of its tracer beyond
 * the border and the mask, and with the baseline that each line has lost. Only what that model leaves is faded out. Null
 * where the scan or the PSF is too small for a model, or that model has no positive sum.
 */
export function extendByModel(
  engine: Engine,
  workspace: Workspace,
  image: Image,
  source: FittedPsf | MeasuredPsf,
  target: Float32Array,
): ExtendedModel | null {
  if (source.kind === 'measured' && Math.max(...source.image.shape) < FEWEST_PIXELS_ALONG) return null;
  const search = searchOn(image, { engine, gradientTPerM: null, onStep: () => undefined });
  if (typeof search === 'string') return null;
  const { given, view, tracer } = fitReadings(search, readGivenPsf(source, image), ROUGH_FIT);
  if (!given) return null;
  const shape = extendedShape(image.shape);
  const unbinned = shape.map(() => 1);
  const kernel = given.sample(shape, unbinned);
  const { sum } = statisticsOf(kernel);
  if (!(sum > 0)) return null;
  const psf = { data: scaleBy(kernel, 1 / sum), notices: [...given.notices] };
  if (view.part !== search.scan) {
    extend(image.data, image.shape, cosineTaper, target);
    return { psf, tracer: null };
  }

  const blurred = workspace.array(target.length);
  extend(resample(tracer, image.shape), image.shape, noMargin, blurred);
  const transfer = transferOf(workspace, psf.data, shape, shape);
  workspace.filter('convolve', transfer, shape, blurred, blurred);

  const axes = baselineAxesOf(search.noise.drift);
  const removeBaselines = baselineRemover(image, axes);
  const seen = crop(blurred, shape, image.shape);
  const { weights, residual } = fitColumns([removeBaselines(seen.slice())], removeBaselines(image.data.slice()));
  const gain = Math.max(weights[0], 0);
  const left = axes.length > 0 ? residual : image.data.map((value, i) => value - gain * seen[i]);
  extend(withMaskOf(image.data, left), image.shape, cosineTaper, target);
  workspace.combine(target, 1, target, gain, blurred);
  for (const array of [blurred, transfer.re, transfer.im]) workspace.release(array);
  if (axes.length === 0) return { psf, tracer: null };
  const smoothed = gaussianSmooth(
    tracer,
    tracer.fwhmPx.map((width) => SMOOTHING_PER_FWHM * width),
  );
  return { psf, tracer: resample({ data: smoothed, shape: tracer.shape }, image.shape) };
}

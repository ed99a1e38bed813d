import { greatest, sum } from 'd3-array';
import { statisticsOf } from '../image/image.ts';
import { resample } from '../image/resample.ts';
import { gaussianSmooth } from '../numerics/smoothing.ts';
import type { Search } from '../psf/blind/joint-fit.ts';
import { explainsAsWell, MAX_DIFFUSE_SHARE } from '../psf/blind/model-error.ts';
import { fitWithModelError } from '../psf/blind/search.ts';
import { sourceBodies } from '../psf/fit/diffuse.ts';
import { narrowestOnEveryAxis } from '../band/grids.ts';
import { meanSquareOf } from '../psf/fit/working-grid.ts';
import { psfFwhmPx } from '../psf/function.ts';
import type { Comparison, Finding } from './comparison.ts';
import { isSharper } from './sharpness.ts';

/** The share of a result's tracer that may lie where the scan needs none, without a warning. */
const MAX_UNNEEDED_SHARE = 0.2;
/** The places that need tracer reach out from the least tracer, smoothed by this share of the FWHM, to this share of its peak. */
const REACH_PER_FWHM = 0.3;
const EDGE_LEVEL = 0.01;
/** Tracer that is below this share of a result's peak is faint, whatever its shape. */
const FAINT_LEVEL = 0.15;

/** Whether so much of the result is faint, or outside its sources' bodies, that a search for less tracer is worth its time. */
function mayBeDiffuse({ grid: { shape }, result, fwhmPx }: Comparison, tracer: Float32Array): boolean {
  const { max } = statisticsOf(result);
  const bodies = sourceBodies({ data: tracer, shape, fwhmPx }).flat();
  const compact = sum(bodies, (pixel) => (result[pixel] > FAINT_LEVEL * max ? tracer[pixel] : 0));
  return compact < (1 - MAX_DIFFUSE_SHARE) * sum(tracer);
}

/**
 * Clouds, arms and bands: tracer in places that stay empty when the scan is explained, as well as the result explains it,
 * by the least tracer. A result that is still as blurred as its scan claims nothing there, so it is not faulted.
 */
export function diffuseTracer(comparison: Comparison, search: Search): Finding[] {
  const { grid, sharp, result, asWhole } = comparison;
  const tracer = sharp.map((value) => Math.max(value, 0));
  if (!isSharper(comparison) || !mayBeDiffuse(comparison, tracer)) return [];
  const least = fitWithModelError(search);
  const misfitShare = Math.sqrt(meanSquareOf(grid, asWhole.residual) / meanSquareOf(grid, grid.data));
  if (least.view.part !== search.scan || !explainsAsWell(least, misfitShare, least.modelError)) return [];

  const reachPx = narrowestOnEveryAxis(psfFwhmPx(least.model), search.scan).map(
    (width, axis) => width / grid.binning[axis],
  );
  const needed = gaussianSmooth(
    { data: resample(least.tracer, grid.shape), shape: grid.shape },
    reachPx.map((width) => REACH_PER_FWHM * width),
  );
  const edge = EDGE_LEVEL * statisticsOf(needed).max;
  const away = [...needed.keys()].filter((pixel) => needed[pixel] < edge);
  const shareAway = (values: Float32Array): number =>
    sum(away, (pixel) => Math.max(values[pixel], 0)) / sum(values, (value) => Math.max(value, 0));
  const size = shareAway(tracer);
  const at = greatest(away, (pixel) => result[pixel]);
  return at !== undefined && size > MAX_UNNEEDED_SHARE ? [{ kind: 'diffuse', at, reachPx, size }] : [];
}

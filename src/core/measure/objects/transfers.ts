import type { Spectrum } from '../../engine/spectrum.ts';
import { transferOf } from '../../engine/transfer.ts';
import { scaleBy } from '../../image/scale.ts';
import { kernelOn, overBins, type WorkingGrid } from '../../psf/fit/working-grid.ts';
import { PsfFunction } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import type { ObjectPsf, SmoothedPsf } from './object-psf.ts';

// A fit cannot tell a small source from the PSF, but it measures the two together well. So objects are blurred with the image
// of that source, and its own size is added afterwards.

/** A fit alternates between its present PSF and one that is changed a little, so a few transfer functions are kept. */
const KEPT_COUNT = 3;
const SERIES_TERM_COUNT = 40;
/** A ball passes next to nothing beyond this argument, where the series would lose its precision. */
const LARGEST_ARGUMENT = 25;

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(x) / x);

/** The Fourier transform of an even disc or ball, at the product of its radius and the wave number: 2·J₁(x)/x for a disc. */
export function ballTransform(x: number, dimensions: number): number {
  if (x > LARGEST_ARGUMENT) return 0;
  let total = 1;
  for (let nth = 1, term = 1; nth <= SERIES_TERM_COUNT; nth++) {
    term *= (-x * x) / 4 / (nth * (dimensions / 2 + nth));
    total += term;
  }
  return total;
}

function waveNumber({ padded }: WorkingGrid, axis: number, k: number): number {
  return (2 * Math.PI * Math.min(k, padded[axis] - k)) / padded[axis];
}

/** For each frequency, the factor that undoes the B-spline of drawing, and turns the PSF's binning into the scan's. */
function correctionsOf(grid: WorkingGrid, { departure, scalePx }: PsfModel): Float32Array {
  return overBins(grid.spectrum, 'product', (axis, k) => {
    const half = waveNumber(grid, axis, k) / 2;
    const binning = grid.binning[axis];
    const psfBinning = departure ? Math.max(1, departure.steps[axis] * scalePx[axis]) : 1;
    // Beyond the frequencies that the PSF's own grid held, its binning is not undone further.
    const ofPsf = sinc(Math.min((half * psfBinning) / binning, Math.PI / 2));
    return 1 / (sinc(half) ** 2 * ofPsf);
  });
}

/** For each frequency, the transform of the ball that the PSF's fit took its source for. */
function ballOf(grid: WorkingGrid, { model, ballRadii }: ObjectPsf): Float32Array | null {
  if (!ballRadii) return null;
  const radiiPx = ballRadii.map((radius, axis) => (radius * model.scalePx[axis]) / grid.binning[axis]);
  const squares = overBins(grid.spectrum, 'sum', (axis, k) => (waveNumber(grid, axis, k) * radiiPx[axis]) ** 2);
  return squares.map((square) => ballTransform(Math.sqrt(square), radiiPx.length));
}

function smooth(grid: WorkingGrid, { re, im }: Spectrum, { scalePx, smoothing = 0 }: SmoothedPsf): void {
  const factors = overBins(grid.spectrum, 'product', (axis, k) =>
    Math.exp((-smoothing * ((waveNumber(grid, axis, k) * scalePx[axis]) / grid.binning[axis]) ** 2) / 2),
  );
  for (const part of [re, im]) for (let bin = 0; bin < part.length; bin++) part[bin] *= factors[bin];
}

/** The function from a PSF like the given one to its transfer function, for a kernel of height one. */
export function transfersOn(grid: WorkingGrid, psf: ObjectPsf): (model: PsfModel) => Spectrum {
  const { workspace, padded } = grid;
  const corrections = correctionsOf(grid, psf.model);
  const ball = ballOf(grid, psf);

  function transferFor(model: SmoothedPsf, reuse?: Spectrum): Spectrum {
    const kernelOf = (each: PsfModel): Float32Array =>
      scaleBy(kernelOn(grid, each), 1 / new PsfFunction(model).at(0, 0));
    const transfer = transferOf(workspace, kernelOf(model), padded, padded, reuse);
    // The ball blurs the formula alone, since the departure was measured with the source in it.
    const formula =
      ball && transferOf(workspace, kernelOf({ ...model, departure: undefined }), padded, padded, grid.spectrum);
    for (const key of ['re', 'im'] as const) {
      const part = transfer[key];
      for (let bin = 0; bin < part.length; bin++)
        part[bin] = corrections[bin] * (part[bin] + (formula ? (ball[bin] - 1) * formula[key][bin] : 0));
    }
    if (model.smoothing) smooth(grid, transfer, model);
    return transfer;
  }

  const kept = new Map<PsfModel, Spectrum>();
  return (model) => {
    const known = kept.get(model);
    const [oldest] = !known && kept.size >= KEPT_COUNT ? kept : [];
    const transfer = known ?? transferFor(model, oldest?.[1]);
    kept.delete(oldest?.[0] ?? model);
    kept.set(model, transfer);
    return transfer;
  };
}

import type { Workspace } from '../../engine/engine.ts';
import { asVolume, fastSize } from '../../engine/sizes.ts';
import { binOffsets, type Spectrum } from '../../engine/spectrum.ts';
import { transferOf } from '../../engine/transfer.ts';
import { pixelCount, statisticsOf, stridesOf } from '../../image/image.ts';
import type { Raster } from '../../image/resample.ts';
import { FEWEST_PIXELS_FOR_LAGS, roughnessOf } from '../../noise/differences.ts';
import { driftFilter, type Filter, lowPassesOf } from '../../noise/drift.ts';
import { equivalentWhiteSd, sdOfMean, type NoiseModel } from '../../noise/model.ts';
import { weightingFilter, weightingOf, type Weighting } from '../../noise/weighting.ts';
import { dot } from '../../numerics/linear.ts';
import { psfFwhmPx, psfValues } from '../function.ts';
import type { PsfModel } from '../model.ts';
import { type BinnedScan, binScan } from '../../band/binned-scan.ts';
import { scaled } from './parameters.ts';

/** The scan on a working grid, in the corner of a periodic grid so large that a convolution does not wrap around. */
export interface WorkingGrid extends BinnedScan {
  readonly workspace: Workspace;
  /** The white noise that would have the same power at low frequencies. */
  readonly sigma: number;
  /** The standard deviation of one working pixel. */
  readonly pixelSd: number;
  /** W·values, for values on the working grid. */
  readonly weigh: Filter;
  readonly withoutDrift: Filter;
  readonly padded: readonly number[];
  /** Where each row of the field of view starts in the padded grid. */
  readonly rowStarts: Int32Array;
  /** For each bin of a spectrum, how many bins of the full spectrum it stands for. */
  readonly multiplicity: Float32Array;
  /** For each bin, the weight that W gives it. */
  readonly precision: Float32Array;
  /** Scratch space. */
  readonly spectrum: Spectrum;
}

/** The transfer function of the negated second difference at frequency k of n. */
export function laplacianAt(k: number, count: number): number {
  return 2 - 2 * Math.cos((2 * Math.PI * k) / count);
}

/** For each bin, the sum or the product of one term for each axis and frequency. Padding is zero. */
export function overBins(
  spectrum: Spectrum,
  how: 'sum' | 'product',
  term: (axis: number, k: number) => number,
): Float32Array {
  const offsets = binOffsets(spectrum);
  const terms = offsets.map((shares, axis) => Float32Array.from(shares, (_, k) => term(axis, k)));
  const values = new Float32Array(spectrum.re.length);
  const last = offsets.length - 1;
  const fill = (axis: number, start: number, sofar: number): void => {
    for (let k = 0; k < offsets[axis].length; k++) {
      const value = how === 'sum' ? sofar + terms[axis][k] : sofar * terms[axis][k];
      if (axis === last) values[start + offsets[axis][k]] = value;
      else fill(axis + 1, start + offsets[axis][k], value);
    }
  };
  fill(0, 0, how === 'sum' ? 0 : 1);
  return values;
}

function precisionOf(spectrum: Spectrum, shape: readonly number[], { drift, emphasis }: Weighting): Float32Array {
  const laplacian = (axis: number, k: number): number => laplacianAt(k, spectrum.shape[axis]);
  const kappas = new Map(lowPassesOf(shape, drift).map(({ axis, kappa }) => [axis, kappa]));
  const slow = overBins(
    spectrum,
    'product',
    (axis, k) => 1 / (1 + laplacian(axis, k) / (kappas.get(axis) ?? Infinity)),
  );
  const precision = overBins(spectrum, 'product', (axis, k) => 1 + emphasis[axis] * laplacian(axis, k));
  for (let bin = 0; bin < precision.length; bin++) precision[bin] *= 1 - slow[bin];
  return precision;
}

/** `leastShare` of the scan's range is the error of the model itself, which no weighting of the noise can get below. */
export function createWorkingGrid(
  workspace: Workspace,
  scan: Raster,
  noise: NoiseModel,
  shape: readonly number[],
  leastShare = 1,
): WorkingGrid {
  const { data, binning } = binScan(scan, shape);
  const padded = shape.map((length) => (length === 1 ? 1 : fastSize(2 * length)));
  const spectrum = workspace.spectrum(padded);
  const [, rows] = asVolume(shape);
  const [sliceStride, rowStride] = stridesOf(asVolume(padded));
  const roughness = roughnessOf(
    { data, shape },
    shape.map((length) => Number(length >= FEWEST_PIXELS_FOR_LAGS)),
  );
  // On a coarse grid, detail that the grid cannot hold disturbs a fit as noise does.
  const sigma = Math.max(equivalentWhiteSd(noise, scan.shape) / Math.sqrt(pixelCount(binning)), roughness);
  const { min, max } = statisticsOf(data);
  const weighting = weightingOf(noise, binning, sigma / Math.max(leastShare * (max - min), roughness));
  const last = shape.length - 1;
  return {
    workspace,
    data,
    shape,
    binning,
    sigma,
    pixelSd: Math.max(sdOfMean(noise, binning), roughness),
    weigh: weightingFilter({ data, shape }, weighting),
    withoutDrift: driftFilter({ data, shape }, noise.drift),
    padded,
    rowStarts: Int32Array.from(
      { length: pixelCount(shape.slice(0, -1)) },
      (_, row) => Math.floor(row / rows) * sliceStride + (row % rows) * rowStride,
    ),
    multiplicity: overBins(spectrum, 'product', (axis, k) => (axis === last && k > 0 && 2 * k < padded[last] ? 2 : 1)),
    precision: precisionOf(spectrum, shape, weighting),
    spectrum,
  };
}

/** valuesᵀ·W·values for each pixel. For noise alone, it is at most σ². */
export function meanSquareOf(grid: WorkingGrid, values: Float32Array): number {
  return dot(grid.weigh(values), values) / values.length;
}

/** The norm of the scan under W. It is the amount of a point source that would give as much signal. */
export function signalNormOf(grid: WorkingGrid): number {
  return Math.sqrt(meanSquareOf(grid, grid.data) * grid.data.length);
}

/** Copies values of the field of view into a padded array, whose other entries stay as they are. */
export function embed(grid: WorkingGrid, values: Float32Array, padded: Float32Array): void {
  const columns = grid.shape[grid.shape.length - 1];
  grid.rowStarts.forEach((start, row) => padded.set(values.subarray(row * columns, (row + 1) * columns), start));
}

export function crop(grid: WorkingGrid, padded: Float32Array, values: Float32Array): void {
  const columns = grid.shape[grid.shape.length - 1];
  grid.rowStarts.forEach((start, row) => values.set(padded.subarray(start, start + columns), row * columns));
}

/** A model is always in the scan's own pixels, and this is its FWHM in the working grid's. */
export function fwhmOnGrid(grid: WorkingGrid, model: PsfModel): number[] {
  return psfFwhmPx(model).map((width, axis) => width / grid.binning[axis]);
}

/** A model sampled over the padded grid. */
export function kernelOn(grid: WorkingGrid, model: PsfModel): Float32Array {
  return psfValues(
    scaled(model, (axis) => 1 / grid.binning[axis]),
    grid.padded,
  );
}

function gainToUnitEnergy({ multiplicity, precision, padded }: WorkingGrid, { re, im }: Spectrum): number {
  let energy = 0;
  for (let bin = 0; bin < re.length; bin++)
    energy += multiplicity[bin] * precision[bin] * (re[bin] * re[bin] + im[bin] * im[bin]);
  return energy > 0 ? Math.sqrt(pixelCount(padded) / energy) : 0;
}

/** The factor by which `transferOn` scales a kernel. */
export function unitEnergyGain(grid: WorkingGrid, kernel: Float32Array): number {
  return gainToUnitEnergy(grid, transferOf(grid.workspace, kernel, grid.padded, grid.padded, grid.spectrum));
}

/**
 * A kernel's transfer function. It is scaled so that a point source gives a signal of unit energy under the weighting:
 * amounts of tracer are then in units of the noise, whatever the PSF.
 */
export function transferOn(grid: WorkingGrid, kernel: Float32Array, reuse?: Spectrum): Spectrum {
  const { workspace, padded } = grid;
  const transfer = transferOf(workspace, kernel, padded, padded, reuse);
  const gain = gainToUnitEnergy(grid, transfer);
  for (const part of [transfer.re, transfer.im]) workspace.combine(part, gain, part, 0, part);
  return transfer;
}

/** Tracer in the field of view, as the scanner would see it there. */
export function blurOn(grid: WorkingGrid, tracer: Float32Array, transfer: Spectrum): Float32Array {
  const blurred = new Float32Array(tracer.length);
  grid.workspace.filter('convolve', transfer, grid.shape, tracer, blurred);
  return blurred;
}

/** The factor, at least zero, by which a signal fits the scan best. */
export function gainOf(grid: WorkingGrid, signal: Float32Array): number {
  const weighted = grid.weigh(signal);
  return Math.max(dot(weighted, grid.data) / dot(weighted, signal), 0) || 0;
}

import type { Spectrum, Workspace } from '../../engine/engine.ts';
import { asVolume, fastSize } from '../../engine/sizes.ts';
import { pixelCount, stridesOf } from '../../image.ts';
import { lowPassesOf, type Drift } from './drift.ts';
import { whiteNoiseOf, type Noise } from './noise.ts';
import { resample, type Raster } from './resample.ts';

/** The scan on a working grid, in the corner of a periodic grid so large that a convolution does not wrap around. */
export interface Level extends Raster {
  readonly workspace: Workspace;
  /** Scan pixels per working pixel, for each axis. */
  readonly binning: readonly number[];
  /** The white noise that would have the same power at low frequencies, and the pixels' own scatter. */
  readonly sigma: number;
  readonly scatter: number;
  readonly drift: Drift;
  readonly padded: readonly number[];
  /** Where each row of the field of view starts in the padded grid. */
  readonly rowStarts: Int32Array;
  /** For each bin of a spectrum, how many bins of the full spectrum it stands for. */
  readonly multiplicity: Float32Array;
  /** For each axis and bin, the transfer function of the negated second difference. */
  readonly curvature: readonly Float32Array[];
  /** For each bin, the weight that drift leaves it. */
  readonly precision: Float32Array;
  /** Scratch space of the padded size. */
  readonly canvas: Float32Array;
  readonly spectrum: Spectrum;
}

function describeBins(spectrum: Spectrum): Pick<Level, 'multiplicity' | 'curvature'> {
  const volume = asVolume(spectrum.shape);
  const lead = 3 - spectrum.shape.length;
  const tables = volume.map((n) => Float32Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos((2 * Math.PI * k) / n)));
  const multiplicity = new Float32Array(spectrum.re.length);
  const curvature = spectrum.shape.map(() => new Float32Array(spectrum.re.length));
  for (let k = 0; k < volume[0]; k++) {
    for (let i = 0; i < volume[1]; i++) {
      for (let j = 0; 2 * j <= volume[2]; j++) {
        const frequency = lead ? [i, j] : [k, i, j];
        const bin = spectrum.indexOf(frequency);
        multiplicity[bin] = j === 0 || 2 * j === volume[2] ? 1 : 2;
        for (let axis = 0; axis < frequency.length; axis++) curvature[axis][bin] = tables[axis + lead][frequency[axis]];
      }
    }
  }
  return { multiplicity, curvature };
}

export function createLevel(workspace: Workspace, scan: Raster, noise: Noise, shape: readonly number[]): Level {
  const data = resample(scan, shape);
  const scatter = whiteNoiseOf({ data, shape });
  const padded = shape.map((length) => (length === 1 ? 1 : fastSize(2 * length)));
  const canvas = workspace.array(pixelCount(padded));
  const spectrum = workspace.transform(canvas, padded);
  const [, rows] = asVolume(shape);
  const [sliceStride, rowStride] = stridesOf(asVolume(padded));
  const { multiplicity, curvature } = describeBins(spectrum);
  const precision = new Float32Array(multiplicity.length).fill(1);
  for (const { axis, kappa } of lowPassesOf(shape, noise.drift)) {
    for (let bin = 0; bin < precision.length; bin++) precision[bin] *= kappa / (kappa + curvature[axis][bin]);
  }
  for (let bin = 0; bin < precision.length; bin++) precision[bin] = 1 - precision[bin];
  return {
    workspace,
    data,
    shape,
    binning: shape.map((length, axis) => scan.shape[axis] / length),
    // Averaging leaves more than σ/√count of noise that is correlated.
    sigma: Math.max(noise.sigma * Math.sqrt(data.length / scan.data.length), scatter),
    scatter,
    drift: noise.drift,
    padded,
    rowStarts: Int32Array.from(
      { length: pixelCount(shape.slice(0, -1)) },
      (_, row) => Math.floor(row / rows) * sliceStride + (row % rows) * rowStride,
    ),
    multiplicity,
    curvature,
    precision,
    canvas,
    spectrum,
  };
}

/** Copies values of the field of view into a padded array, whose other entries stay as they are. */
export function embed(level: Level, values: Float32Array, padded: Float32Array): void {
  const columns = level.shape[level.shape.length - 1];
  level.rowStarts.forEach((start, row) => padded.set(values.subarray(row * columns, (row + 1) * columns), start));
}

export function crop(level: Level, padded: Float32Array, values: Float32Array): void {
  const columns = level.shape[level.shape.length - 1];
  level.rowStarts.forEach((start, row) => values.set(padded.subarray(start, start + columns), row * columns));
}

/** Applies a real transfer function to a padded array's spectrum, and writes the field of view. */
export function convolve(level: Level, source: Spectrum, transfer: Float32Array, output: Float32Array): void {
  const [{ re, im }, { re: sourceRe, im: sourceIm }] = [level.spectrum, source];
  for (let bin = 0; bin < re.length; bin++) {
    re[bin] = transfer[bin] * sourceRe[bin];
    im[bin] = transfer[bin] * sourceIm[bin];
  }
  level.workspace.inverse(level.spectrum, level.canvas);
  crop(level, level.canvas, output);
}

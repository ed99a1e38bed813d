import type { Spectrum, Workspace } from '../../engine/engine.ts';
import { asVolume, fastSize } from '../../engine/sizes.ts';
import { pixelCount, stridesOf } from '../../image.ts';
import type { Drift } from './drift.ts';
import { binnedNoise, type Noise } from './noise.ts';
import { resample, type Raster } from './resample.ts';

/** The scan on a working grid, in the corner of a periodic grid so large that a convolution does not wrap around. */
export interface Level extends Raster {
  readonly workspace: Workspace;
  /** Scan pixels per working pixel, for each axis. */
  readonly binning: readonly number[];
  readonly sigma: number;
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
  const padded = shape.map((length) => (length === 1 ? 1 : fastSize(2 * length)));
  const canvas = workspace.array(pixelCount(padded));
  const spectrum = workspace.transform(canvas, padded);
  const [, rows] = asVolume(shape);
  const [sliceStride, rowStride] = stridesOf(asVolume(padded));
  const { multiplicity, curvature } = describeBins(spectrum);
  const { axis, knee } = noise.drift;
  const kappa = axis === null ? 0 : ((Math.PI * knee) / shape[axis]) ** 2;
  const precision = curvature[axis ?? 0].map((value) => (kappa === 0 ? 1 : value / (value + kappa)));
  return {
    workspace,
    data,
    shape,
    binning: shape.map((length, axis) => scan.shape[axis] / length),
    sigma: binnedNoise(scan, noise, { data, shape }),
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

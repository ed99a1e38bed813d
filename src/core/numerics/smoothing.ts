import { mapAxis, type Raster } from '../image/resample.ts';

/** A moving mean over 2·radius + 1 samples, with the ends mirrored. */
function movingMean(values: Float64Array, radius: number): Float64Array {
  const last = values.length - 1;
  const means = new Float64Array(values.length);
  const scale = 1 / (2 * radius + 1);
  let sum = values[0];
  for (let i = 1; i <= radius; i++) sum += 2 * values[i];
  for (let i = 0; i < last; i++) {
    means[i] = sum * scale;
    const entering = i + radius + 1;
    sum += values[entering > last ? 2 * last - entering : entering] - values[i < radius ? radius - i : i - radius];
  }
  means[last] = sum * scale;
  return means;
}

/** Two moving means in turn: a triangular kernel, at a cost that does not depend on its radius. */
export function blur(values: Float64Array, radius: number): Float64Array {
  const reach = Math.min(radius, values.length - 1);
  return reach < 1 ? values : movingMean(movingMean(values, reach), reach);
}

/** The standard deviation of `blur`'s kernel, in samples. */
export function blurScale(radius: number): number {
  return Math.sqrt((2 * radius * (radius + 1)) / 3);
}

/** Tukey's twicing: blurs, then adds back the blurred remainder. Parabolas pass unchanged, so peaks do not widen. */
export function smoothKeepingPeaks(values: Float64Array, radius: number): Float64Array {
  if (radius < 1) return values;
  const once = blur(values, radius);
  const twice = blur(once, radius);
  for (let i = 0; i < twice.length; i++) twice[i] = 2 * once[i] - twice[i];
  return twice;
}

/** The scale of the plain blur that would leave as much white noise as `smoothKeepingPeaks` does. */
export function peakKeepingScale(radius: number): number {
  return blurScale(radius) / (4 - 4 * Math.sqrt(2 / 3) + Math.SQRT1_2);
}

/** A Gaussian blur with σ in pixels, for all axes or for each. Near a border it averages over the pixels that exist. */
export function gaussianSmooth(raster: Raster, sigmaPx: number | readonly number[]): Float32Array {
  let current = raster;
  raster.shape.forEach((length, axis) => {
    const sigma = Math.max(typeof sigmaPx === 'number' ? sigmaPx : sigmaPx[axis], 1e-3);
    const reach = Math.round(2.5 * sigma);
    current = mapAxis(current, axis, length, (index) => {
      const first = Math.max(index - reach, 0);
      const count = Math.min(index + reach, length - 1) - first + 1;
      const bell = Array.from({ length: count }, (_, tap) => Math.exp(-(((first + tap - index) / sigma) ** 2) / 2));
      const total = bell.reduce((sum, weight) => sum + weight);
      return { first, weights: bell.map((weight) => weight / total) };
    });
  });
  return current.data;
}

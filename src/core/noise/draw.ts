import { range } from 'd3-array';
import { pixelCount, stridesOf } from '../image/image.ts';
import { mapAxis, type Raster } from '../image/resample.ts';
import { seededNormal } from '../numerics/random.ts';
import { equivalentWhiteSd, type NoiseModel } from './model.ts';

/** Noise of unit variance: white noise on a larger grid, blurred by a Gaussian, so that the border is like the rest. */
function correlatedNoise(
  shape: readonly number[],
  correlationPx: readonly number[],
  normal: () => number,
): Float32Array {
  const reaches = shape.map((length, axis) => Math.min(Math.ceil(2.5 * correlationPx[axis]), length - 1));
  const larger = shape.map((length, axis) => length + 2 * reaches[axis]);
  const white: Raster = { data: new Float32Array(pixelCount(larger)).map(normal), shape: larger };
  return reaches.reduce((noise, reach, axis) => {
    if (reach === 0) return noise;
    const bell = range(-reach, reach + 1).map((offset) => Math.exp(-((offset / correlationPx[axis]) ** 2) / 2));
    const norm = Math.hypot(...bell);
    const weights = bell.map((weight) => weight / norm);
    return mapAxis(noise, axis, shape[axis], (first) => ({ first, weights }));
  }, white).data;
}

/** A random walk along each line of an axis, about that line's mean. */
function addRandomWalk({ data, shape }: Raster, axis: number, step: number, normal: () => number): void {
  const length = shape[axis];
  const stride = stridesOf(shape)[axis];
  const walk = new Float64Array(length);
  for (let line = 0; line < data.length / length; line++) {
    const start = Math.floor(line / stride) * stride * length + (line % stride);
    let sum = 0;
    for (let i = 1; i < length; i++) sum += walk[i] = walk[i - 1] + step * normal();
    for (let i = 0; i < length; i++) data[start + i * stride] += walk[i] - sum / length;
  }
}

/** One realisation of a noise model. The same seed gives the same one. */
export function drawNoise(model: NoiseModel, shape: readonly number[], seed: number): Float32Array {
  const { sd, whiteSd, correlationPx, streakSd, drift } = model;
  const normal = seededNormal(seed);
  const sharedSd = Math.sqrt(Math.max(0, sd ** 2 - whiteSd ** 2));
  const data = sharedSd > 0 ? correlatedNoise(shape, correlationPx, normal) : new Float32Array(pixelCount(shape));
  for (let i = 0; i < data.length; i++) data[i] = sharedSd * data[i] + whiteSd * normal();
  stridesOf(shape).forEach((stride, axis) => {
    if (streakSd[axis] === 0) return;
    const offsets = Array.from({ length: shape[axis] }, () => streakSd[axis] * normal());
    for (let i = 0; i < data.length; i++) data[i] += offsets[Math.floor(i / stride) % shape[axis]];
  });
  if (drift.axis !== null) {
    const block = shape.map((length, axis) => (axis === drift.axis ? length : 1));
    const step = (equivalentWhiteSd(model, block) * Math.PI * drift.knee) / shape[drift.axis];
    addRandomWalk({ data, shape }, drift.axis, step, normal);
  }
  return data;
}

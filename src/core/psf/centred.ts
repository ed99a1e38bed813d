import { planFft } from '../engine/fft.ts';
import { stridesOf } from '../image/image.ts';
import { areaTaps, mapAxis, type Raster } from '../image/resample.ts';

/** Values around an origin in the middle of axes of odd length, such as a PSF or its transfer function. */
export interface Centred {
  readonly data: Float32Array;
  readonly shape: readonly number[];
  readonly steps: readonly number[];
}

/** The part of `source` within `halves` new pixels of `centre`, each the mean of `bins` old ones. Bins are odd. */
export function windowAround(
  source: Centred,
  centre: readonly number[],
  halves: readonly number[],
  bins: readonly number[] = halves.map(() => 1),
): Centred {
  const { data, shape } = halves.reduce((current: Raster, half, axis) => {
    const edge = (index: number): number => centre[axis] + 0.5 + (index - half - 0.5) * bins[axis];
    return mapAxis(current, axis, 2 * half + 1, (index) => areaTaps(edge(index), edge(index + 1), source.shape[axis]));
  }, source);
  return { data, shape, steps: source.steps.map((step, axis) => step * bins[axis]) };
}

/** The part within a distance of the origin, given per axis. */
export function cropTo(source: Centred, distances: readonly number[]): Centred {
  const middle = source.shape.map((length) => length >> 1);
  const halves = middle.map((half, axis) => Math.min(half, Math.ceil(distances[axis] / source.steps[axis])));
  return windowAround(source, middle, halves);
}

/** The Fourier transform about a point `shiftsPx` from the middle, with zero frequency in the middle and a largest size of one. */
export function centredSpectrum(
  { data, shape, steps }: Centred,
  shiftsPx: readonly number[],
): { real: Centred; imaginary: Centred } {
  const re = Float64Array.from(data);
  const im = new Float64Array(data.length);
  stridesOf(shape).forEach((stride, axis) => {
    const length = shape[axis];
    const half = length >> 1;
    const fft = planFft(length);
    const line = new Float64Array(2 * length);
    const turns = Array.from({ length }, (_, i) => (2 * Math.PI * (i - half) * (half + shiftsPx[axis])) / length);
    const cosines = turns.map(Math.cos);
    const sines = turns.map(Math.sin);
    for (let index = 0; index < data.length / length; index++) {
      const start = Math.floor(index / stride) * stride * length + (index % stride);
      for (let i = 0; i < length; i++) {
        line[2 * i] = re[start + i * stride];
        line[2 * i + 1] = im[start + i * stride];
      }
      fft.forward(line);
      for (let i = 0; i < length; i++) {
        const bin = 2 * ((i - half + length) % length);
        re[start + i * stride] = line[bin] * cosines[i] - line[bin + 1] * sines[i];
        im[start + i * stride] = line[bin] * sines[i] + line[bin + 1] * cosines[i];
      }
    }
  });
  const peak = Math.sqrt(re.reduce((most, value, i) => Math.max(most, value * value + im[i] * im[i]), 0)) || 1;
  const frequencySteps = steps.map((step, axis) => 1 / (step * shape[axis]));
  const [real, imaginary] = [re, im].map((part) => ({
    data: new Float32Array(part.map((value) => value / peak)),
    shape,
    steps: frequencySteps,
  }));
  return { real, imaginary };
}

import { areaTaps, mapAxis, type Raster } from '../image/resample.ts';

/** Keys' cubic between `values[⌊at⌋]` and the next. It needs one more value on each side. */
export function cubicAt(values: Float32Array | Float64Array, at: number): number {
  const i = Math.floor(at);
  const t = at - i;
  const a = values[i - 1];
  const b = values[i];
  const c = values[i + 1];
  const d = values[i + 2];
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/**
 * Keeps every `factor`-th value, averaged over its neighbours in `span` by Keys' cubic. That lowers the noise as a
 * box would, but has no second moment and so does not widen a peak.
 */
export function decimate(values: Float64Array, span: readonly number[], factor: number, target: Float32Array): void {
  const impulse = Float64Array.of(0, 1, 0, 0, 0);
  const weights = Float64Array.from({ length: 2 * factor }, (_, distance) => cubicAt(impulse, 1 + distance / factor));
  for (let index = Math.ceil(span[0] / factor); index * factor < span[1]; index++) {
    const centre = index * factor;
    const end = Math.min(span[1], centre + 2 * factor);
    let sum = 0;
    let weightSum = 0;
    for (let i = Math.max(span[0], centre - 2 * factor + 1); i < end; i++) {
      const weight = weights[Math.abs(i - centre)];
      sum += weight * values[i];
      weightSum += weight;
    }
    target[index] = sum / weightSum;
  }
}

/** Rows along x and columns along z, centred on the scanner's origin. */
export interface Lattice {
  readonly shape: readonly number[];
  readonly spacingMm: readonly number[];
}

export interface Picture extends Lattice {
  readonly data: Float32Array;
}

/** The mean of `source` over each pixel of `target`, which keeps the amount of tracer. Outside `source` is zero. */
export function averageOnto(source: Picture, target: Lattice): Float32Array {
  return target.shape.reduce((current: Raster, length, axis) => {
    const from = source.shape[axis];
    const width = target.spacingMm[axis] / source.spacingMm[axis];
    const edge = (index: number): number => (index - length / 2) * width + from / 2;
    return mapAxis(current, axis, length, (index) => areaTaps(edge(index), edge(index + 1), from));
  }, source).data;
}

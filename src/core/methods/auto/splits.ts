import { pixelCount } from '../../image.ts';

/**
 * One term of the objective, as ADMM splits it off. It keeps its own copy of what it judges (`agreed`), and that copy
 * plus the scaled multiplier (`pulled`). Each step below moves both towards the estimate, and writes the `request`:
 * the change that the term wants in return.
 */
export interface Split {
  readonly agreed: Float32Array;
  readonly pulled: Float32Array;
}

/** Over-relaxation, which nearly halves the number of iterations. */
const RELAXATION = 1.7;

export function createSplit(start: Float32Array): Split {
  return { agreed: start.slice(), pulled: start.slice() };
}

/** Keeps the multiplier as it is when the penalty parameter is divided by `factor`. */
export function rescale({ agreed, pulled }: Split, factor: number): void {
  for (let i = 0; i < pulled.length; i++) pulled[i] = agreed[i] + (pulled[i] - agreed[i]) * factor;
}

/** Tracer is never negative, and each pixel of it has a price. An infinite price keeps a pixel empty. */
export function keepSparse(
  split: Split,
  estimate: Float32Array,
  prices: Float32Array,
  threshold: number,
  request: Float32Array,
): void {
  const { agreed, pulled } = split;
  for (let i = 0; i < estimate.length; i++) {
    const target = pulled[i] + RELAXATION * (estimate[i] - agreed[i]);
    const shrunk = target - threshold * prices[i];
    const kept = shrunk > 0 ? shrunk : 0;
    pulled[i] = target;
    agreed[i] = kept;
    request[i] = 2 * kept - target - estimate[i];
  }
}

/** Forward differences times `weights`, one axis after another in `slopes`. The last one of each line stays zero. */
export function slopesOf(
  values: Float32Array,
  shape: readonly number[],
  weights: readonly number[],
  slopes: Float32Array,
): void {
  for (let axis = 0; axis < shape.length; axis++) {
    const stride = pixelCount(shape.slice(axis + 1));
    const span = stride * shape[axis];
    const [offset, weight] = [axis * values.length, weights[axis]];
    for (let block = 0; block < values.length; block += span) {
      for (let i = block; i < block + span - stride; i++)
        slopes[offset + i] = weight * (values[i + stride] - values[i]);
    }
  }
}

export function lengthsOf(slopes: Float32Array, lengths: Float32Array): void {
  const count = lengths.length;
  for (let i = 0; i < count; i++) {
    let squared = 0;
    for (let at = i; at < slopes.length; at += count) squared += slopes[at] * slopes[at];
    lengths[i] = Math.sqrt(squared);
  }
}

/** Each edge has a price, too: total variation. `slopes` are the estimate's. */
export function keepFlat(
  split: Split,
  slopes: Float32Array,
  { shape, weights }: { shape: readonly number[]; weights: readonly number[] },
  prices: Float32Array,
  threshold: number,
  request: Float32Array,
): void {
  const { agreed, pulled } = split;
  const count = request.length;
  // Until it is written, the request holds each slope's squared length, and then the share of it that is kept.
  request.fill(0);
  for (let offset = 0; offset < slopes.length; offset += count) {
    for (let i = 0, at = offset; i < count; i++, at++) {
      const target = pulled[at] + RELAXATION * (slopes[at] - agreed[at]);
      pulled[at] = target;
      request[i] += target * target;
    }
  }
  for (let i = 0; i < count; i++) {
    const limit = threshold * prices[i];
    request[i] = request[i] > limit * limit ? 1 - limit / Math.sqrt(request[i]) : 0;
  }
  for (let offset = 0; offset < slopes.length; offset += count) {
    for (let i = 0; i < count; i++) agreed[offset + i] = request[i] * pulled[offset + i];
  }
  request.fill(0);
  for (let axis = 0; axis < shape.length; axis++) {
    const stride = pixelCount(shape.slice(axis + 1));
    const span = stride * shape[axis];
    const [offset, weight] = [axis * count, weights[axis]];
    for (let block = 0; block < count; block += span) {
      for (let i = block, at = offset + block; i < block + span - stride; i++, at++) {
        const wanted = weight * (2 * agreed[at] - pulled[at] - slopes[at]);
        request[i] -= wanted;
        request[i + stride] += wanted;
      }
    }
  }
}

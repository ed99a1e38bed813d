import { statisticsOf } from '../../image/image.ts';

/** Tells whether an iterate has moved less than `tolerance` of its signal since the last one, both at unit sum. */
export function settlingTest(length: number, tolerance: number | null): (values: Float32Array) => boolean {
  if (tolerance === null) return () => false;
  const previous = new Float32Array(length);
  return (values) => {
    const scale = 1 / statisticsOf(values).sum;
    let moved = 0;
    for (let i = 0; i < length; i++) {
      moved += Math.abs(values[i] * scale - previous[i]);
      previous[i] = values[i] * scale;
    }
    return moved < tolerance;
  };
}

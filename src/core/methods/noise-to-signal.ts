import { stridesOf } from '../image.ts';

/** The median magnitude of a unit normal variable. */
const MEDIAN_OF_NORMAL = 0.6745;
/** A scan with no noise still departs from its model, most of all at the border. */
const LOWEST_NSR = 1e-5;
const MOST_SAMPLES = 50_000;

/** The noise's σ from second differences along one axis. Their median ignores the few that lie on edges. */
function noiseAlong(values: Float32Array, shape: readonly number[], axis: number): number {
  const stride = stridesOf(shape)[axis];
  const every = Math.ceil(values.length / MOST_SAMPLES);
  const differences: number[] = [];
  for (let index = 0; index < values.length; index += every) {
    const position = Math.floor(index / stride) % shape[axis];
    if (position === 0 || position === shape[axis] - 1) continue;
    differences.push(Math.abs(values[index - stride] - 2 * values[index] + values[index + stride]));
  }
  if (differences.length === 0) return 0;
  return Float32Array.from(differences).sort()[differences.length >> 1] / MEDIAN_OF_NORMAL / Math.sqrt(6);
}

/** The noise's variance over the image's mean square. */
export function estimateNsr(values: Float32Array, shape: readonly number[]): number {
  const noise = Math.max(...shape.map((_, axis) => noiseAlong(values, shape, axis)));
  let energy = 0;
  for (let i = 0; i < values.length; i++) energy += values[i] * values[i];
  return Math.max(noise ** 2 / (energy / values.length), LOWEST_NSR);
}

import { seededNormal } from '../../numerics/random.ts';

/** Adds white Gaussian noise whose SD is the largest magnitude over 10^(SNR/20), in place. */
export function addNoise(values: Float32Array, snrDb: number, seed: number): void {
  let peak = 0;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
  const sigma = peak / 10 ** (snrDb / 20);
  const normal = seededNormal(seed);
  for (let i = 0; i < values.length; i++) values[i] += sigma * normal();
}

/** Uniform numbers in (0, 1): a Weyl sequence through MurmurHash3's finaliser. */
function seededUniform(seed: number): () => number {
  const scramble = (value: number): number => {
    const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return twice ^ (twice >>> 16);
  };
  let state = scramble(seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return ((scramble(state) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Adds white Gaussian noise whose SD is the largest magnitude over 10^(SNR/20), in place. */
export function addNoise(values: Float32Array, snrDb: number, seed: number): void {
  let peak = 0;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
  const sigma = peak / 10 ** (snrDb / 20);
  const uniform = seededUniform(seed);
  for (let i = 0; i < values.length; i += 2) {
    const radius = sigma * Math.sqrt(-2 * Math.log(uniform()));
    const angle = 2 * Math.PI * uniform();
    values[i] += radius * Math.cos(angle);
    if (i + 1 < values.length) values[i + 1] += radius * Math.sin(angle);
  }
}

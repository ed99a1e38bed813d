/**
 * The discrete Fourier transform of a real array, unscaled. Only the half with a last frequency of at most n/2 is kept.
 * The bins lie in the back end's own order, which is the same for all spectra of one shape, so arithmetic bin by bin
 * needs no index. Some entries may be padding, which no result depends on.
 */
export interface Spectrum {
  /** The shape of the real array. */
  readonly shape: readonly number[];
  readonly re: Float32Array;
  readonly im: Float32Array;
  /** Where a bin lies in `re` and `im`, given one frequency from 0 to n − 1 per axis (the last at most n/2). */
  indexOf(frequency: readonly number[]): number;
}

/**
 * For each axis and frequency, its share of a bin's index. Every back end lays its bins out so that the shares add up to
 * the index, which is far quicker than `indexOf` for a whole spectrum.
 */
export function binOffsets(spectrum: Spectrum): Int32Array[] {
  const { shape } = spectrum;
  const origin = spectrum.indexOf(shape.map(() => 0));
  return shape.map((length, axis) =>
    Int32Array.from(
      { length: axis === shape.length - 1 ? (length >> 1) + 1 : length },
      (_, k) => spectrum.indexOf(shape.map((_, other) => (other === axis ? k : 0))) - (axis === 0 ? 0 : origin),
    ),
  );
}

/** Every sum of one offset from each axis, in row-major order. For `binOffsets`, that is where each frequency lies. */
export function sumsOfOffsets(offsets: readonly Int32Array[]): Int32Array {
  return offsets.reduce((outer, inner) => {
    const sums = new Int32Array(outer.length * inner.length);
    for (let i = 0, at = 0; i < outer.length; i++)
      for (let j = 0; j < inner.length; j++) sums[at++] = outer[i] + inner[j];
    return sums;
  });
}

/** Fills `target` as `Workspace.mirrorOf` describes. Padding is its own mirror image. */
export function fillMirror(spectrum: Spectrum, axes: readonly number[], target: Int32Array): Int32Array {
  const offsets = binOffsets(spectrum);
  const negated = offsets.map((shares, axis) =>
    axes.includes(axis) ? shares.map((_, k) => shares[(shares.length - k) % shares.length]) : shares,
  );
  const last = offsets[offsets.length - 1];
  const [from, to] = [offsets, negated].map((shares) => sumsOfOffsets(shares.slice(0, -1)));
  for (let bin = 0; bin < target.length; bin++) target[bin] = bin;
  for (let j = 0; j < last.length; j++)
    for (let i = 0; i < from.length; i++) target[from[i] + last[j]] = to[i] + last[j];
  return target;
}

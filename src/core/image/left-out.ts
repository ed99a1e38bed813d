/**
 * A pixel that its file marks as holding no data, by NaN or as padding. It is the negative zero, so every sum and method
 * counts it as no tracer, and it survives storage and transposing with no mask beside it. Readers make other zeros positive.
 */
export const LEFT_OUT = -0;

export const isLeftOut = (value: number): boolean => Object.is(value, LEFT_OUT);

/** A new pixel holds data if old pixels with data make up more than this share of it. */
const LEAST_COVERED_SHARE = 0.5;
const LEFT_OUT_BITS = 0x80000000;

export function hasLeftOut(data: Float32Array): boolean {
  return new Uint32Array(data.buffer, data.byteOffset, data.length).includes(LEFT_OUT_BITS);
}

/** One where a pixel holds data, and zero where it is left out. */
export function coverageOf(data: Float32Array): Float32Array {
  const coverage = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) coverage[i] = isLeftOut(data[i]) ? 0 : 1;
  return coverage;
}

/** Leaves out of `values`, in place, the pixels that `source` leaves out. */
export function withMaskOf(source: Float32Array, values: Float32Array): Float32Array {
  if (!hasLeftOut(source)) return values;
  for (let i = 0; i < values.length; i++) if (isLeftOut(source[i])) values[i] = LEFT_OUT;
  return values;
}

/** Applies a linear averaging, such as binning or smoothing, to the pixels that hold data alone. */
export function averageWithinMask(data: Float32Array, average: (values: Float32Array) => Float32Array): Float32Array {
  const averaged = average(data);
  if (!hasLeftOut(data)) return averaged;
  const coverage = average(coverageOf(data));
  // Adding zero makes a negative zero positive.
  return averaged.map((value, i) => (coverage[i] > LEAST_COVERED_SHARE ? value / coverage[i] + 0 : LEFT_OUT));
}

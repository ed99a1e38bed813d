/**
 * A pixel that its file marks as holding no data, by NaN or as padding. It is the negative zero, so every sum and method
 * counts it as no tracer, and it survives storage and transposing with no mask beside it. Readers make other zeros positive.
 */
export const LEFT_OUT = -0;

export const isLeftOut = (value: number): boolean => Object.is(value, LEFT_OUT);

/** A new pixel holds data if old pixels with data make up more than this share of it. */
const LEAST_COVERED_SHARE = 0.5;
const LEFT_OUT_BITS = 0x80000000;

/** Comparing bits is several times as fast as `isLeftOut`, in a pass over a whole image. */
const bitsOf = (data: Float32Array): Uint32Array => new Uint32Array(data.buffer, data.byteOffset, data.length);

export function hasLeftOut(data: Float32Array): boolean {
  return bitsOf(data).includes(LEFT_OUT_BITS);
}

/** Sets `values` to `value`, in place, wherever `source` leaves a pixel out. */
function fillLeftOut(source: Float32Array, values: Float32Array, value: number): Float32Array {
  const bits = bitsOf(source);
  for (let i = 0; i < bits.length; i++) if (bits[i] === LEFT_OUT_BITS) values[i] = value;
  return values;
}

/** One where a pixel holds data, and zero where it is left out. */
export function coverageOf(data: Float32Array): Float32Array {
  return fillLeftOut(data, new Float32Array(data.length).fill(1), 0);
}

/** Leaves out of `values`, in place, the pixels that `source` leaves out. */
export function withMaskOf(source: Float32Array, values: Float32Array): Float32Array {
  return hasLeftOut(source) ? fillLeftOut(source, values, LEFT_OUT) : values;
}

/** The values with NaN where a pixel is left out, so that whatever is computed from such a pixel shows it. */
export function withMaskAsNaN(data: Float32Array): Float32Array {
  return hasLeftOut(data) ? fillLeftOut(data, data.slice(), NaN) : data;
}

/** Applies a linear averaging, such as binning or smoothing, to the pixels that hold data alone. */
export function averageWithinMask(data: Float32Array, average: (values: Float32Array) => Float32Array): Float32Array {
  const averaged = average(data);
  if (!hasLeftOut(data)) return averaged;
  const coverage = average(coverageOf(data));
  // Adding zero makes a negative zero positive.
  return averaged.map((value, i) => (coverage[i] > LEAST_COVERED_SHARE ? value / coverage[i] + 0 : LEFT_OUT));
}

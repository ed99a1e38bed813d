/** A line's end is this share of it, so that one noisy pixel does not set the offset of a whole line. */
const END_SHARE = 0.02;
/** The overscan holds tracer if it rises above the end of the sweep by this share of the image's peak. */
const TRACER_SHARE = 0.25;

/** The part of a line that was swept. */
export interface SweptLine {
  readonly values: Float32Array;
  /** The column of `values[0]`. */
  readonly start: number;
}

export function meanOf(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

function endsOf(values: Float32Array): Float32Array[] {
  const length = Math.ceil(END_SHARE * values.length);
  return [values.subarray(0, length), values.subarray(values.length - length)];
}

/** The level of a line's empty end. Where tracer reaches one end, most of the line is nearer to the other. */
export function emptyLevel(values: Float32Array): number {
  const [first, last] = endsOf(values).map(meanOf);
  const mean = meanOf(values);
  return Math.abs(first - mean) < Math.abs(last - mean) ? first : last;
}

/** Whether cutting the lines down to the columns of `fov` would cut through tracer. */
export function overscanHoldsTracer(lines: readonly SweptLine[], fov: readonly number[]): boolean {
  let peak = 0;
  let rise = 0;
  let endVariance = 0;
  for (const { values, start } of lines) {
    const level = emptyLevel(values);
    for (let i = 0; i < values.length; i++) peak = Math.max(peak, values[i] - level);
    const overscans = [values.subarray(0, Math.max(0, fov[0] - start)), values.subarray(Math.max(0, fov[1] - start))];
    endsOf(values).forEach((end, side) => {
      const endLevel = meanOf(end);
      endVariance += end.reduce((sum, value) => sum + (value - endLevel) ** 2, 0) / (2 * end.length * lines.length);
      for (let i = 0; i + end.length <= overscans[side].length; i += Math.ceil(end.length / 4)) {
        rise = Math.max(rise, meanOf(overscans[side].subarray(i, i + end.length)) - endLevel);
      }
    });
  }
  return rise > TRACER_SHARE * peak + 3 * Math.sqrt(endVariance);
}

/** Gives a line the offset that makes its two ends zero on average. */
export function zeroEnds(values: Float32Array): void {
  const [first, last] = endsOf(values).map(meanOf);
  for (let i = 0; i < values.length; i++) values[i] -= (first + last) / 2;
}

import { InputError } from '../../core/errors.ts';
import type { Numbers } from './bytes.ts';
import { counted } from './messages.ts';

const LARGEST_FLOAT32 = 3.4028234663852886e38;
const SMALLEST_NORMAL_FLOAT32 = 2 ** -126;

export const COMPLEX_NOTICE = 'The values are complex. Their magnitude was taken.';

/** Complex numbers, either as two arrays or as one of (real, imaginary) pairs. */
export function magnitudes(real: Numbers, imaginary: Numbers | 'interleaved', notices: string[]): Float64Array {
  const paired = imaginary === 'interleaved';
  const result = new Float64Array(paired ? real.length / 2 : real.length);
  for (let i = 0; i < result.length; i++) {
    result[i] = paired ? Math.hypot(real[2 * i], real[2 * i + 1]) : Math.hypot(real[i], imaginary[i]);
  }
  notices.push(COMPLEX_NOTICE);
  return result;
}

/** Stored values times a slope plus an intercept, in double precision so that `checkValues` sees what Float32 loses. */
export function rescaled(values: Numbers, slope: number, intercept: number): Numbers {
  if (slope === 1 && intercept === 0) return values;
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] * slope + intercept;
  return result;
}

/** What has been seen of a scan's values, which may come a plane at a time. */
export interface Survey {
  count: number;
  min: number;
  max: number;
  infinite: number;
  /** The most that Float32 changes a value by. */
  worstError: number;
  /** How many values Float32 turns into zero. */
  vanished: number;
}

export function emptySurvey(): Survey {
  return { count: 0, min: Infinity, max: -Infinity, infinite: 0, worstError: 0, vanished: 0 };
}

function surveyRounding(survey: Survey, values: Numbers): void {
  let { worstError, vanished } = survey;
  for (let i = 0; i < values.length; i++) {
    const rounded = Math.fround(values[i]);
    const error = Math.abs(rounded - values[i]);
    if (error > worstError) worstError = error;
    if (rounded === 0 && error > 0) vanished++;
  }
  Object.assign(survey, { worstError, vanished });
}

export function addToSurvey(survey: Survey, values: Numbers): Survey {
  let { min, max, infinite } = survey;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Math.abs(value) === Infinity) infinite++;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  if (!(values instanceof Float32Array) && values.BYTES_PER_ELEMENT >= 4) surveyRounding(survey, values);
  return Object.assign(survey, { count: survey.count + values.length, min, max, infinite });
}

/** Refuses values that are no image or that Float32 cannot hold, and tells of any rounding that could be seen. */
export function checkValues({ count, min, max, infinite, worstError, vanished }: Survey, notices: string[]): void {
  if (infinite > 0) {
    throw new InputError(
      `it has ${counted(infinite, 'infinite pixel')}, out of ${count.toLocaleString('en-US')}. Replace them with numbers, such as 0, and save it again.`,
    );
  }
  const peak = Math.max(-min, max);
  if (min > max)
    throw new InputError('every pixel is NaN or padding, so it holds no signal. Check the export that made it.');
  if (peak === 0) throw new InputError('every pixel is zero, so it holds no signal. Check the export that made it.');
  if (peak > LARGEST_FLOAT32 || peak < SMALLEST_NORMAL_FLOAT32) {
    throw new InputError(
      `its largest value, ${peak.toExponential(2)}, is outside the range of 32-bit floats (1.2e-38 to 3.4e+38). Rescale it and save it again.`,
    );
  }
  if (vanished > 0) notices.push(`Too small for 32-bit floats, and read as zero: ${counted(vanished, 'value')}.`);
  const shareOfRange = max > min ? worstError / (max - min) : 0;
  if (shareOfRange > 1e-5) {
    notices.push(
      `The values vary little about a large offset, so 32-bit floats round them by up to ${Number((100 * shareOfRange).toPrecision(2))} % of their range. Subtract the offset to keep the detail.`,
    );
  }
}

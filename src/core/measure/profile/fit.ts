import { fitLeastSquares, type Model } from '../../numerics/levenberg-marquardt.ts';
import type { BaselineLevel, Peak } from './peaks.ts';
import type { Profile } from './profile.ts';

export type FitShape = 'gaussian' | 'lorentzian';

export interface PeakFit {
  readonly position: number;
  readonly height: number;
  readonly fwhm: number;
  /** One standard deviation, from the residuals, so it also grows where the shape does not suit the peak. */
  readonly uncertainty: number | null;
}

export interface ProfileFit {
  /** Null where there was no peak, or the profile does not determine its width. */
  readonly peaks: readonly (PeakFit | null)[];
  /** At the profile's positions. */
  readonly curve: Float64Array;
  readonly rSquared: number;
}

/** More peaks than this on one line are not fitted, as the cost grows with the square of their number. */
export const MAX_FITTED_PEAKS = 40;
/** A longer profile is averaged in bins, down to this many for its narrowest peak. */
const BINS_PER_WIDTH = 24;
/** A width whose uncertainty is above this share of it is not given. */
const MAX_UNCERTAINTY_SHARE = 0.25;
const GAUSSIAN_RATE = 4 * Math.LN2;

/** Height, centre and the logarithm of the width for each peak, and then an offset if there is one parameter over. */
function sumOfPeaks(shape: FitShape): Model {
  return (x, parameters, gradient) => {
    const end = parameters.length - (parameters.length % 3);
    let sum = end < parameters.length ? parameters[end] : 0;
    gradient.fill(1, end);
    for (let i = 0; i < end; i += 3) {
      const width = Math.exp(parameters[i + 2]);
      const u = (x - parameters[i + 1]) / width;
      const value = shape === 'lorentzian' ? 1 / (1 + 4 * u * u) : u * u > 9 ? 0 : Math.exp(-GAUSSIAN_RATE * u * u);
      const fall = parameters[i] * u * value * (shape === 'lorentzian' ? 8 * value : 2 * GAUSSIAN_RATE);
      gradient[i] = value;
      gradient[i + 1] = fall / width;
      gradient[i + 2] = fall * u;
      sum += parameters[i] * value;
    }
    return sum;
  };
}

function binned(values: Float64Array, size: number): Float64Array {
  const bins = new Float64Array(Math.floor(values.length / size));
  for (let i = 0; i < bins.length * size; i++) bins[Math.floor(i / size)] += values[i] / size;
  return bins;
}

/** The residuals' variance, raised by their autocorrelation, since correlated samples are worth fewer. */
function effectiveVariance(residuals: Float64Array, parameterCount: number, longestLag: number): number {
  const product = (lag: number): number => {
    let sum = 0;
    for (let i = lag; i < residuals.length; i++) sum += residuals[i] * residuals[i - lag];
    return sum;
  };
  const squares = product(0);
  let total = squares;
  for (let lag = 1, next = product(1); lag <= longestLag && next > 0; next = product(++lag)) total += 2 * next;
  const independent = squares > 0 ? (residuals.length * squares) / total : residuals.length;
  return total / residuals.length / Math.max(0.2, 1 - parameterCount / independent);
}

/**
 * Fits one shape to all of a profile's peaks at once, so that merged ones share out their overlap. The baseline is
 * zero, or, in place of the minimum, an offset that is fitted too. `guessedWidths` start the peaks that have no width.
 */
export function fitPeaks(
  profile: Profile,
  peaks: readonly (Peak | null)[],
  guessedWidths: readonly number[],
  shape: FitShape,
  { baseline, baselineValue }: BaselineLevel,
): ProfileFit | null {
  const seen = peaks.filter((peak) => peak !== null);
  if (seen.length === 0 || seen.length > MAX_FITTED_PEAKS) return null;
  const scale = Math.max(...seen.map(({ height }) => height));
  const widths = seen.map((peak) => peak.fwhm ?? guessedWidths[peaks.indexOf(peak)]);
  const binSize = Math.max(1, Math.floor(Math.min(...widths) / profile.step / BINS_PER_WIDTH));
  const x = binned(profile.positions, binSize);
  const y = binned(profile.values, binSize).map((value) => (value - baselineValue) / scale);
  const start = seen.flatMap((peak, nth) => [peak.height / scale, peak.position, Math.log(widths[nth])]);
  if (baseline === 'minimum') start.push(0);
  const model = sumOfPeaks(shape);
  const solution = x.length > start.length ? fitLeastSquares(model, x, y, Float64Array.from(start)) : null;
  if (!solution) return null;
  const { parameters, residuals, unitVariances } = solution;
  const variance = effectiveVariance(residuals, start.length, Math.max(...widths) / (binSize * profile.step));
  const fits = peaks.map((peak): PeakFit | null => {
    // One shape over a peak that has come apart would hide just that.
    if (!peak || peak.status === 'split') return null;
    const first = 3 * seen.indexOf(peak);
    const height = parameters[first] * scale;
    const position = parameters[first + 1];
    const fwhm = Math.exp(parameters[first + 2]);
    const share = Math.sqrt(variance * unitVariances[first + 2]);
    const staysPut = position > x[0] && position < x[x.length - 1] && Math.abs(position - peak.position) < fwhm / 2;
    const isSampled = fwhm > profile.step * profile.samplesPerPixel;
    return height > 0 && staysPut && isSampled && share < MAX_UNCERTAINTY_SHARE
      ? { position, height, fwhm, uncertainty: share * fwhm }
      : null;
  });
  const mean = y.reduce((sum, value) => sum + value, 0) / y.length;
  const squares = (values: Float64Array, about: number): number =>
    values.reduce((sum, value) => sum + (value - about) ** 2, 0);
  const gradient = new Float64Array(parameters.length);
  return {
    peaks: fits,
    curve: profile.positions.map((position) => baselineValue + scale * model(position, parameters, gradient)),
    rSquared: 1 - squares(residuals, 0) / squares(y, mean),
  };
}

import { type Acquisition, harmonicCount } from '../acquisition.ts';
import { coherenceOf } from './harmonics.ts';

/** The lowest harmonics carry nearly all of the signal. */
const HARMONICS_USED = 8;
/** Lags wrap round at a quarter turn, which a receiver's delay can push the harmonics after this one past. */
const LAST_LAG_RAD = 0.8;
/** A lag counts only if it is this many standard errors above zero. */
const MIN_STANDARD_ERRORS = 3;

/** What Debye relaxation multiplies each harmonic by: 1/(1 + i·k·ω·τ). */
export function relaxationResponse(harmonics: number, frequencyHz: number, relaxationUs: number): Float64Array {
  const response = new Float64Array(2 * harmonics);
  for (let k = 0; k < harmonics; k++) {
    const lag = 2 * Math.PI * k * frequencyHz * relaxationUs * 1e-6;
    response.set([1 / (1 + lag * lag), -lag / (1 + lag * lag)], 2 * k);
  }
  return response;
}

/** The relaxation time that the signal shows, or zero if it shows none. It turns harmonic k back by atan(k·ω·τ). */
export function estimateRelaxationUs(acquisition: Acquisition): number {
  let weightedLags = 0;
  let weights = 0;
  for (let k = 2; k < Math.min(2 + HARMONICS_USED, harmonicCount(acquisition.samplesPerPeriod)); k++) {
    const { lagRad, errorRad, aboveNoise } = coherenceOf(acquisition, k);
    if (!aboveNoise) continue;
    const weight = ((k * Math.cos(lagRad) ** 2) / errorRad) ** 2;
    weightedLags += (weight * Math.tan(lagRad)) / k;
    weights += weight;
    if (Math.abs(lagRad) > LAST_LAG_RAD) break;
  }
  const lag = weightedLags / weights;
  if (!(lag > MIN_STANDARD_ERRORS / Math.sqrt(weights))) return 0;
  return Math.round((lag / (2 * Math.PI * acquisition.frequencyHz)) * 1e8) / 100;
}

import { harmonicCount, harmonicsOfPatch, type Acquisition } from './acquisition.ts';

/** The lowest harmonics carry nearly all of the signal. */
const HARMONICS_USED = 8;
/** A lag counts only if it is this many standard errors above zero. */
const SIGNIFICANT = 3;

/** What Debye relaxation multiplies each harmonic by: 1/(1 + i·k·ω·τ). */
export function relaxationResponse(harmonics: number, frequencyHz: number, relaxationUs: number): Float64Array {
  const response = new Float64Array(2 * harmonics);
  for (let k = 0; k < harmonics; k++) {
    const lag = 2 * Math.PI * k * frequencyHz * relaxationUs * 1e-6;
    response.set([1 / (1 + lag * lag), -lag / (1 + lag * lag)], 2 * k);
  }
  return response;
}

/**
 * The relaxation time that the signal shows, or zero if it shows none. Without relaxation the two sweeps mirror each
 * other, so each harmonic has one known phase, up to its sign, in every patch. Relaxation turns harmonic k back by
 * atan(k·ω·τ). Summing squares over the patches drops the sign, and noise adds no bias to their angle.
 */
export function estimateRelaxationUs(acquisition: Acquisition): number {
  const { patches, frames } = acquisition;
  const count = patches.length * frames.length;
  let [weightedLags, weights] = [0, 0];
  for (let k = 2; k < Math.min(2 + HARMONICS_USED, harmonicCount(acquisition.samplesPerPeriod)); k++) {
    let [real, imaginary, power] = [0, 0, 0];
    patches.forEach(({ phaseRad }, patch) => {
      const [cos, sin] = [Math.cos(k * phaseRad), Math.sin(k * phaseRad)];
      for (const frame of frames) {
        const signal = harmonicsOfPatch(frame, acquisition, patch);
        const inPhase = signal[2 * k] * sin - signal[2 * k + 1] * cos;
        const quadrature = signal[2 * k] * cos + signal[2 * k + 1] * sin;
        real += inPhase ** 2 - quadrature ** 2;
        imaginary += 2 * inPhase * quadrature;
        power += inPhase ** 2 + quadrature ** 2;
      }
    });
    const coherent = Math.hypot(real, imaginary);
    const aboveNoise = coherent > power * Math.min(0.9, SIGNIFICANT / Math.sqrt(count));
    if (!aboveNoise) continue;
    const angle = -Math.atan2(imaginary, real) / 2;
    const noise = Math.max(power - coherent, 1e-12 * power) / count;
    const angleVariance = (noise * (coherent + (count * noise) / 2)) / (2 * coherent ** 2);
    const weight = (k * Math.cos(angle) ** 2) ** 2 / angleVariance;
    weightedLags += (weight * Math.tan(angle)) / k;
    weights += weight;
  }
  const lag = weightedLags / weights;
  if (!(lag > SIGNIFICANT / Math.sqrt(weights))) return 0;
  return Math.round((lag / (2 * Math.PI * acquisition.frequencyHz)) * 1e8) / 100;
}

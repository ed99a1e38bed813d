import { type Acquisition, harmonicCount, harmonicsOfPatch } from '../acquisition.ts';

/** A harmonic holds signal if its coherent power is this many standard errors above what noise gives. */
const MIN_STANDARD_ERRORS = 3;
/** If the last harmonic has this share of the second one's amplitude, those that are missing would have mattered. */
const CUT_OFF_SHARE = 0.1;
/** A smaller error in the drive's phase hardly widens a peak. */
const LEAD_RAD = 0.05;

export interface Coherence {
  /** Summed over all patches and frames. */
  readonly power: number;
  /** The part of it that has one phase everywhere. */
  readonly coherent: number;
  /** How far that phase lags behind the one that tracer without relaxation gives, up to a sign of the signal. */
  readonly lagRad: number;
  /** The standard error of that lag. */
  readonly errorRad: number;
  readonly aboveNoise: boolean;
}

/**
 * Without relaxation the two sweeps mirror each other, so each harmonic has one known phase, up to its sign, in every
 * patch. Summing squares over the patches drops the sign, and noise adds no bias to their angle.
 */
export function coherenceOf(acquisition: Acquisition, k: number): Coherence {
  const { patches, frames } = acquisition;
  let real = 0;
  let imaginary = 0;
  let power = 0;
  patches.forEach(({ phaseRad }, patch) => {
    const cos = Math.cos(k * phaseRad);
    const sin = Math.sin(k * phaseRad);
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
  const count = patches.length * frames.length;
  const noise = Math.max(power - coherent, 1e-12 * power) / count;
  return {
    power,
    coherent,
    lagRad: -Math.atan2(imaginary, real) / 2,
    errorRad: Math.sqrt((noise * (coherent + (count * noise) / 2)) / 2) / coherent,
    aboveNoise: coherent > power * Math.min(0.9, MIN_STANDARD_ERRORS / Math.sqrt(count)),
  };
}

/** The share of the power in the harmonics below `end` that is not coherent. */
export function noiseShareOf(acquisition: Acquisition, end: number): number {
  let coherent = 0;
  let power = 0;
  for (let k = 2; k < Math.min(end, harmonicCount(acquisition.samplesPerPeriod)); k++) {
    const harmonic = coherenceOf(acquisition, k);
    coherent += harmonic.coherent;
    power += harmonic.power;
  }
  return 1 - coherent / power;
}

/**
 * Whether the signal is the magnetic moment and not its rate of change. Every harmonic then lags by a further quarter
 * turn, and so seems to lead, which relaxation never makes it do.
 */
export function isIntegrated(acquisition: Acquisition): boolean {
  return [2, 3].every((k) => {
    const { lagRad, aboveNoise } = coherenceOf(acquisition, k);
    return aboveNoise && (lagRad < -Math.PI / 8 || lagRad > (7 * Math.PI) / 16);
  });
}

/** Relaxation only ever delays the signal. One that comes early shows a wrong drive phase or an uncorrected receiver. */
export function leadNotices(acquisition: Acquisition): string[] {
  const { lagRad, errorRad, aboveNoise } = coherenceOf(acquisition, 2);
  if (!(aboveNoise && -lagRad > 2 * LEAD_RAD + MIN_STANDARD_ERRORS * errorRad)) return [];
  return [
    `The signal runs ${Math.round((-lagRad * 90) / Math.PI)}° of the drive period ahead of the field, which widens the ` +
      "peaks. Check the file's drive phase and transfer function.",
  ];
}

/** Warns if the signal is still strong where its harmonics end, since the image is then wider than the scanner's PSF. */
export function bandwidthNotices(acquisition: Acquisition): string[] {
  const [frame] = acquisition.frames;
  const isThere = (k: number): boolean =>
    acquisition.patches.some((_, patch) =>
      harmonicsOfPatch(frame, acquisition, patch)
        .subarray(2 * k, 2 * k + 2)
        .some(Boolean),
    );
  let highest = harmonicCount(acquisition.samplesPerPeriod) - 1;
  while (highest > 2 && !isThere(highest)) highest--;
  const last = coherenceOf(acquisition, highest);
  const share = Math.sqrt(last.coherent / coherenceOf(acquisition, 2).power);
  if (!(last.aboveNoise && share > CUT_OFF_SHARE)) return [];
  return [
    `The signal ends at harmonic ${highest}, which still has ${Math.round(100 * share)} % of the second one's size, so ` +
      'peaks come out too wide. The sampling rate or the bandwidth is too low for this tracer.',
  ];
}

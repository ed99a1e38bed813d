export const AXIS_NAMES = ['x', 'y', 'z'] as const;

/** The middle share of a patch that is gridded. At the turning points the speed, and so the signal, is zero. */
export const KEPT_SHARE = 0.95;

/** An image's values are the signal over the field-free point's speed, in µV per m/s. */
export const VOLTS_PER_UNIT = 1e-6;

/** One drive period. Along the drive axis the field-free point is at centre + amplitude·cos(ω·t + phase). */
export interface Patch {
  /** x, y, z. */
  readonly centreMm: readonly number[];
  readonly amplitudeMm: number;
  readonly phaseRad: number;
}

/** How the field-free point moved. Patches may come in any order, and may repeat. */
export interface Sequence {
  /** 0, 1 or 2 for x, y or z. */
  readonly driveAxis: number;
  readonly frequencyHz: number;
  readonly samplesPerPeriod: number;
  readonly patches: readonly Patch[];
}

/** A raw x-space scan. */
export interface Acquisition extends Sequence {
  /** Per frame, the patches' harmonics one after another, each laid out as `PeriodTransform` gives them. */
  readonly frames: readonly Float32Array[];
}

/** The harmonics below the Nyquist frequency, counting the zeroth. */
export function harmonicCount(samplesPerPeriod: number): number {
  return Math.ceil(samplesPerPeriod / 2);
}

export function harmonicsOfPatch(frame: Float32Array, sequence: Sequence, patch: number): Float32Array {
  const length = 2 * harmonicCount(sequence.samplesPerPeriod);
  return frame.subarray(patch * length, (patch + 1) * length);
}

export function peakSpeedMPerS(patch: Patch, frequencyHz: number): number {
  return 2e-3 * Math.PI * frequencyHz * patch.amplitudeMm;
}

import type { Lesion } from './lumen.ts';

/** Why a vessel is not graded. */
export type VesselProblem =
  'thinScan' | 'outside' | 'noVessel' | 'short' | 'saturated' | 'runsOut' | 'branch' | 'atEnd' | 'uneven' | 'blur';

/** A narrowing or a widening. Lengths are in the scan's unit, and positions are counted along the centreline. */
export interface FoundLesion extends Omit<Lesion, 'steepness'> {
  /** In the scan's pixels. */
  readonly at: readonly number[];
}

/** The tracer per unit length along the vessel, as a share of the healthy vessel's in the middle. */
export interface VesselProfile {
  /** With no form of lesion assumed. */
  readonly free: { readonly positions: readonly number[]; readonly amounts: readonly number[] };
  readonly positions: readonly number[];
  readonly fitted: readonly number[];
  readonly healthy: readonly number[];
}

export interface VesselGrade {
  /** It is null where the vessel is not graded, and zero for an even vessel. */
  readonly areaStenosis: number | null;
  /** A 95 % interval. For an even vessel it is that of a lesion of `resolvedLength`. */
  readonly interval: readonly [number, number];
  /** The tightest narrowing, whether or not it could be graded. */
  readonly lesion: FoundLesion | null;
  readonly otherLesions: readonly FoundLesion[];
  readonly problem: VesselProblem | null;
  /** In the scan's pixels. It is empty where no vessel was found. */
  readonly centreline: readonly (readonly number[])[];
  readonly profile: VesselProfile | null;
  /** The positions at which branches join. */
  readonly junctions: readonly number[];
  /** The PSF's FWHM along the vessel. */
  readonly resolvedLength: number | null;
}

/** The loss of diameter that a loss of area implies, for a round lumen. */
export const diameterStenosisOf = (areaStenosis: number): number => 1 - Math.sqrt(1 - areaStenosis);

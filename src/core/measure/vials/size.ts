import type { ObjectPsf } from '../objects/object-psf.ts';
import type { SizeProblem } from './no-size.ts';

/** One source's own size, in the scan's unit of length. */
export interface Size {
  /** Its centre in the scan's pixels, or the point that was given where no shape was fitted. */
  readonly at: readonly number[];
  readonly shape: 'disc' | 'ball' | 'rod' | null;
  /** It is null where the scan only bounds it from above, or where there is a problem. */
  readonly diameter: number | null;
  /** A 95 % interval. It starts at zero where the size is only bounded. */
  readonly interval: readonly [number, number] | null;
  readonly rodLength: number | null;
  /** Why it has no size at all. */
  readonly problem: SizeProblem | null;
}

export interface SizedSource extends Size {
  /** How far its peak reaches from its centre along each axis. */
  readonly reachPx: readonly number[];
}

/** The sizes of a scan's sources, and what they rest on. */
export interface SourceSizes {
  readonly sources: readonly SizedSource[];
  readonly psfOrigin: ObjectPsf['origin'];
  /** The diameter of the point source or the standards, if the user has given it. */
  readonly sourceDiameterMm: number | null;
}

/** The sizes of one line's vials, in their order. */
export interface VialSizes extends Omit<SourceSizes, 'sources'> {
  readonly vials: readonly Size[];
}

export function withoutSize(at: readonly number[], problem: SizeProblem): Size {
  return { at, shape: null, diameter: null, interval: null, rodLength: null, problem };
}

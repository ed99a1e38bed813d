/** One variant of POCS, set up on a scan. */
export interface PocsIteration {
  /** The estimate, on any scale. */
  readonly c: Float32Array;
  readonly notices: readonly string[];
  /** Applies each projection once, to `c` in place. */
  step(isFirst: boolean): void;
}

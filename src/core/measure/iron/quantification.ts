import type { Region } from '../../study/review.ts';
import type { SeriesId } from '../../study/series.ts';
import type { RegionStatistics, Runs } from '../regions/runs.ts';
import type { Calibration } from './calibration.ts';

export interface RegionResult {
  readonly region: Region;
  /** How its pixels were chosen, in words, since that choice changes the answer. */
  readonly rule: string;
  readonly pixels: Runs;
  readonly statistics: RegionStatistics | null;
  /** Why there are no statistics. */
  readonly problem: string | null;
  /** The top of the peak that it was grown from. */
  readonly peak: number | null;
  /** Its area or volume, in `sizeUnit`. */
  readonly size: number | null;
  /** Its mean over the background's standard deviation. */
  readonly snr: number | null;
  /** Read from the calibration line, for a standard too. */
  readonly ironUg: number | null;
  readonly cells: number | null;
}

export interface Quantification {
  /** The image that was measured. */
  readonly label: string;
  readonly series: SeriesId;
  readonly isVolume: boolean;
  readonly sizeUnit: string;
  readonly regions: readonly RegionResult[];
  readonly background: RegionStatistics | null;
  readonly calibration: Calibration | null;
  readonly ironPgPerCell: number | null;
  readonly warnings: readonly string[];
}

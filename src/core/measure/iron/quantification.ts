import type { CalibrationRecord, Conditions } from '../../study/calibration.ts';
import type { Point, Region } from '../../study/review.ts';
import type { SeriesId } from '../../study/series.ts';
import type { RegionStatistics, Runs } from '../regions/runs.ts';
import type { SourceSignal } from '../sources/fit-sources.ts';
import type { Calibration } from './calibration.ts';

/** What fitting gave for one source of a scan. */
export interface FittedSource {
  /** Where it was marked then. */
  readonly at: Point;
  readonly pixels: Runs;
  /** The ids of the sources that it runs into. */
  readonly touching: readonly string[];
  readonly isAtBorder: boolean;
  readonly isOnRim: boolean;
  /** Empty if it could not be fitted. */
  readonly frames: readonly SourceSignal[];
  readonly problem: string | null;
}

/** What a scan's iron takes from its study. */
export interface IronContext {
  /** By the regions' ids. */
  readonly sources: Readonly<Record<string, FittedSource>>;
  readonly frame: number;
  /** A kept one, or that of the study's standards. Only a kept one comes before the scan's own standards. */
  readonly calibration: CalibrationRecord | null;
  readonly conditions: Conditions;
}

/** A region's signal, before any calibration. */
export interface RegionReading {
  readonly region: Region;
  /** How its pixels were chosen, in words, since that choice changes the answer. */
  readonly rule: string;
  readonly pixels: Runs;
  readonly statistics: RegionStatistics | null;
  /** Why there are no statistics. */
  readonly problem: string | null;
  /** The top of the peak that it was grown from. */
  readonly peak: number | null;
  /** What the calibration reads: a source's fitted signal, or the total of another region. */
  readonly signal: number | null;
  /** The scatter of that signal if it held no iron. */
  readonly blankSd: number | null;
  /** Its area or volume, in `sizeUnit`. */
  readonly size: number | null;
  /** The same at half its height, for a grown region. */
  readonly extent: number | null;
  /** Its mean over the background's standard deviation. */
  readonly snr: number | null;
  readonly fit: (Pick<FittedSource, 'touching' | 'isAtBorder' | 'isOnRim'> & SourceSignal) | null;
}

export interface RegionResult extends RegionReading {
  /** Read from the calibration line, for a standard too. */
  readonly ironUg: number | null;
  readonly uncertaintyUg: number | null;
  readonly detectionLimitUg: number | null;
  readonly isBelowLimit: boolean;
  readonly cells: number | null;
}

export interface IronWarning {
  readonly kind: string;
  readonly message: string;
  /** The regions that it concerns, or null for all. */
  readonly regions: readonly Region[] | null;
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
  readonly findings: readonly IronWarning[];
  /** The findings as sentences that name their regions. */
  readonly warnings: readonly string[];
}

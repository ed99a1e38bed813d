import type { CalibrationRecord } from '../../study/calibration.ts';
import type { Point, Region } from '../../study/annotations.ts';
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

/** The fitted sources of one scan, by the ids of their marks. */
export type FittedSources = Readonly<Record<string, FittedSource>>;

/** The calibration that a scan uses. */
export interface CalibrationInUse {
  /** A copy, or else the standards of all the scans that share it. */
  readonly record: CalibrationRecord | null;
  /** Unless it is a copy, a scan that has standards of its own is read from those. */
  readonly isCopy: boolean;
  /** The standards of a copy have been corrected since it was made. */
  readonly isOutdated: boolean;
}

/** The image on which drawn and threshold regions are summed. */
export interface SummedImage {
  readonly label: string;
  readonly series: SeriesId;
}

/** A region's signal, before any calibration. It depends on no name and no known mass. */
export interface Reading {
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
  /** These two are judged for a source alone. */
  readonly isSaturated: boolean;
  readonly hasLeftOut: boolean;
  /** Some of its pixels are summed in another region too. */
  readonly overlaps: boolean;
}

/** All the regions of one frame, in the order of their marks. */
export interface FrameReadings {
  readonly isVolume: boolean;
  readonly sizeUnit: string;
  readonly background: RegionStatistics | null;
  readonly readings: readonly Reading[];
}

export interface RegionReading extends Reading {
  readonly region: Region;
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

export interface Quantification extends SummedImage {
  readonly isVolume: boolean;
  readonly sizeUnit: string;
  readonly regions: readonly RegionResult[];
  readonly background: RegionStatistics | null;
  readonly calibration: Calibration | null;
  readonly findings: readonly IronWarning[];
  /** The findings as sentences that name their regions. */
  readonly warnings: readonly string[];
}

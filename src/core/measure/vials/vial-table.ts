import { unitOf, type LengthUnit } from '../../image/image.ts';
import { summarise, type Summary } from '../../numerics/statistics.ts';
import type { WidthSettings } from '../../study/analysis-settings.ts';
import type { Point, ProfileLine, VialEdit } from '../../study/annotations.ts';
import { colourOf, type SeriesId } from '../../study/series.ts';
import { cautionsOn, isResult, referenceOf, type MeasuredImage } from '../measured-image.ts';
import { lineLength, lineOrigin, pointAlong } from '../profile/line.ts';
import type { Profile } from '../profile/profile.ts';
import { pairsOf, type PeakPair } from './pairs.ts';
import type { VialSizes } from './size.ts';
import { peaksByStretch } from './stretch-peaks.ts';
import { findVialStretches, type VialStretch } from './stretches.ts';
import { warningsInScan, warningsOnPeak, type WidthWarning } from './flags.ts';
import { traceOf, widthsOf, withSpread, type Widths } from './widths.ts';

export interface Vial {
  /** Counted over the whole scan, from one. */
  readonly number: number;
  /** The user's name for it, or else its number. */
  readonly label: string;
  readonly position: number;
  readonly at: Point;
  readonly edit: VialEdit | null;
  /** The user put it there, and no peak did. */
  readonly isAdded: boolean;
}

/** A peak that the user said is no vial. */
interface DroppedPeak {
  readonly position: number;
  readonly at: Point;
  readonly roughWidth: number;
}

export interface VialCell extends Widths {
  /** How much narrower than in the reconstruction, along the line. */
  readonly improvementPercent: number | null;
  readonly warnings: readonly WidthWarning[];
}

export interface VialRow {
  readonly key: string;
  readonly label: string;
  readonly series: SeriesId;
  readonly colour: string;
  readonly profile: Profile;
  /** Whether a result's uncertainties have been worked out. */
  readonly isResampled: boolean;
  /** What is doubtful about the way in which it was made. */
  readonly caution: string | null;
  readonly baselineValue: number;
  /** One per vial. */
  readonly cells: readonly VialCell[];
  /** Each vial with the next. */
  readonly pairs: readonly PeakPair[];
  /** Of the widths along the line. */
  readonly summary: Summary;
  /** The mean over the vials that have a width both here and in the reconstruction. */
  readonly improvementPercent: number | null;
  readonly fitCurve: Float64Array | null;
  readonly fitRSquared: number | null;
}

export interface VialTable extends WidthSettings {
  readonly line: ProfileLine;
  readonly unit: LengthUnit;
  readonly length: number;
  /** What is added to a position before it is shown. */
  readonly origin: number;
  /** A plane of one row or column, such as a profile, has no width across a line. */
  readonly isOneDimensional: boolean;
  /** What its peaks are called. Those of a vessel are no vials. */
  readonly noun: 'Vial' | 'Peak';
  readonly vials: readonly Vial[];
  /** The vials' own sizes, once they have been fitted. */
  readonly sizes: VialSizes | null;
  readonly dropped: readonly DroppedPeak[];
  readonly rows: readonly VialRow[];
}

export function numbered(
  edit: VialEdit | null,
  number: number,
  noun: VialTable['noun'],
): Pick<Vial, 'number' | 'label'> {
  return { number, label: edit?.name.trim() || `${noun} ${number}` };
}

/** Roughly how wide each vial is, for one whose width could not be measured. */
function roughWidths(stretches: readonly VialStretch[], step: number): number[] {
  return stretches.map(({ index, first, last }) => {
    const gap = Math.min(...stretches.map((other) => Math.abs(other.index - index) || Infinity));
    return Math.max(last - first + 1, 3, Math.min(gap / 2, 4 * (last - first + 1))) * step;
  });
}

/** Measures every vial on a line in each image, so that a vial has the same place in all of them. */
export function measureLine(
  images: readonly MeasuredImage[],
  line: ProfileLine,
  { baseline, fit, resolvedDip }: WidthSettings,
  noun: VialTable['noun'] = 'Vial',
): VialTable {
  if (images.length === 0)
    return {
      line,
      unit: 'px',
      length: 0,
      origin: 0,
      isOneDimensional: false,
      baseline,
      fit,
      resolvedDip,
      noun,
      sizes: null,
      vials: [],
      dropped: [],
      rows: [],
    };
  const traces = images.map((image) => ({ ...image, ...traceOf(image, line, baseline) }));
  const reference = referenceOf(traces);
  const scan = reference ?? traces[0];
  const results = traces.filter(({ series }) => series !== scan.series);
  const stretches = findVialStretches(scan, results, scan.plane, line);
  const allPeaks = traces.map((trace) => peaksByStretch(trace, stretches, trace.base));
  const keptStretches = stretches.filter(({ edit }) => edit?.state !== 'dropped');
  // A maximum below the baseline is no vial, unless the user says so.
  const isVial = keptStretches.map(({ edit }, nth) => edit !== null || allPeaks.some((peaks) => peaks[nth]));
  const kept = keptStretches.filter((_, nth) => isVial[nth]);
  const peaksByTrace = allPeaks.map((peaks) => peaks.filter((_, nth) => isVial[nth]));
  const scanPeaks = peaksByTrace[traces.indexOf(scan)];
  const rough = roughWidths(kept, scan.profile.step);
  const measured = traces.map((trace, row) => widthsOf(trace, line, peaksByTrace[row], rough, fit));
  const scanWidths = measured[traces.indexOf(scan)].widths;
  const rows = traces.map((trace, row): VialRow => {
    const { key, label, series, profile, base } = trace;
    const { widths, fitted } = measured[row];
    const resamples = (trace.resamples ?? []).map((resample) => {
      const again = traceOf(trace, line, baseline, resample);
      const peaks = peaksByStretch(again, stretches, again.base).filter((_, nth) => isVial[nth]);
      return widthsOf(again, line, peaks, rough, fit).widths;
    });
    const cells = widths.map((own, nth): VialCell => {
      const before = reference && trace !== reference ? scanPeaks[nth]?.fwhm : null;
      const inScan = series === 'truth' || isResult(scan.series) ? [] : warningsInScan(scanWidths[nth]);
      return {
        ...(isResult(series)
          ? withSpread(
              own,
              resamples.map((resample) => resample[nth]),
            )
          : own),
        warnings: [...inScan, ...warningsOnPeak(trace, line, own.along)],
        improvementPercent: before && own.along?.fwhm ? 100 * (1 - own.along.fwhm / before) : null,
      };
    });
    return {
      key,
      label,
      series,
      colour: colourOf(trace),
      profile,
      cells,
      pairs: pairsOf(
        trace,
        line,
        widths,
        kept.map(({ index }) => index),
        resolvedDip,
      ),
      baselineValue: base.baselineValue,
      isResampled: resamples.length > 0,
      caution:
        cautionsOn(trace)
          .map(({ label }) => label)
          .join('; ') || null,
      summary: summarise(cells.map(({ along }) => along?.fwhm)),
      improvementPercent: summarise(cells.map(({ improvementPercent }) => improvementPercent)).mean,
      fitCurve: fitted?.curve ?? null,
      fitRSquared: fitted?.rSquared ?? null,
    };
  });
  const vials = kept.map(({ index, edit, isAdded = false }, nth): Vial => {
    const position = scanPeaks[nth]?.status === 'ok' ? scanPeaks[nth].position : scan.profile.positions[index];
    return {
      ...numbered(edit, nth + 1, noun),
      position,
      at: pointAlong(scan.plane, line, position),
      edit,
      isAdded,
    };
  });
  const dropped = stretches
    .filter(({ edit }) => edit?.state === 'dropped')
    .map(({ index, first, last }): DroppedPeak => {
      const position = scan.profile.positions[index];
      return {
        position,
        at: pointAlong(scan.plane, line, position),
        roughWidth: (last - first + 1) * scan.profile.step,
      };
    });
  return {
    line,
    unit: unitOf(scan.plane),
    length: lineLength(scan.plane, line),
    origin: lineOrigin(scan.plane, line),
    isOneDimensional: scan.plane.shape.includes(1),
    baseline,
    fit,
    resolvedDip,
    noun,
    sizes: null,
    vials,
    dropped,
    rows,
  };
}

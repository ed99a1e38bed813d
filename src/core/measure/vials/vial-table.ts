import { unitOf, type Image, type LengthUnit } from '../../image/image.ts';
import { summarise, type Summary } from '../../numerics/statistics.ts';
import type { Measurement, Point, ProfileLine, VialEdit } from '../../study/review.ts';
import type { SeriesId } from '../../study/series.ts';
import type { WarningKind } from '../../trust/verdict.ts';
import { isResult, planeOf, referenceOf, type MeasuredImage } from '../measured-image.ts';
import { fitPeaks, type PeakFit } from '../profile/fit.ts';
import { lineAcross, lineLength, pointAlong } from '../profile/line.ts';
import { findMaxima } from '../profile/maxima.ts';
import { measureMaximum, NO_WIDTH, type BaselineLevel, type Peak } from '../profile/peaks.ts';
import { baselineValueOf, indexAt, sampleProfile, type Profile } from '../profile/profile.ts';
import { peaksByColumn } from './column-peaks.ts';
import { covers, distinctMaxima, findColumns, type Column, type Trace } from './columns.ts';
import { warningsOnPeak } from './flags.ts';

export interface Vial {
  /** The user's name for it, or else its number along the line. */
  readonly label: string;
  readonly position: number;
  readonly at: Point;
  readonly edit: VialEdit | null;
}

export interface VialCell {
  /** Null where this image shows nothing of the vial. */
  readonly along: Peak | null;
  /** At right angles to the line, through the peak. */
  readonly across: Peak | null;
  readonly fit: PeakFit | null;
  /** How much narrower than in the reconstruction, along the line. */
  readonly improvementPercent: number | null;
  /** What the trust check found at this place. */
  readonly warnings: readonly WarningKind[];
}

export interface VialRow {
  readonly key: string;
  readonly label: string;
  readonly series: SeriesId;
  readonly profile: Profile;
  readonly baselineValue: number;
  /** One per vial. */
  readonly cells: readonly VialCell[];
  /** Of the widths along the line. */
  readonly summary: Summary;
  /** The mean over the vials that have a width both here and in the reconstruction. */
  readonly improvementPercent: number | null;
  readonly fitCurve: Float64Array | null;
  readonly fitRSquared: number | null;
}

export interface VialTable extends Pick<Measurement, 'baseline' | 'fit'> {
  readonly line: ProfileLine;
  readonly unit: LengthUnit;
  readonly length: number;
  readonly vials: readonly Vial[];
  readonly rows: readonly VialRow[];
}

/** The line across a vial runs this many of its widths along the line to each side. */
const ACROSS_REACH = 6;

function peakAcross(plane: Image, line: ProfileLine, along: Peak, width: number, base: BaselineLevel): Peak | null {
  const reach = ACROSS_REACH * width;
  const profile = sampleProfile(plane, lineAcross(plane, line, pointAlong(plane, line, along.position), reach));
  if (profile.values.length < 3) return null;
  const centre = indexAt(profile, reach);
  const maxima = findMaxima(profile);
  const near = maxima.filter(({ index }) => Math.abs(index - centre) * profile.step < width / 2);
  const own = near.length > 0 ? near : maxima.filter((maximum) => covers(maximum, centre)).slice(0, 1);
  const [maximum, second] = distinctMaxima(profile, own);
  const found = { position: reach, height: along.height, ...NO_WIDTH };
  if (second) return { ...found, status: 'split' };
  if (!maximum) return { ...found, status: maxima.length > 0 ? 'merged' : 'truncated' };
  const neighbours = [maximum, ...maxima.filter((other) => !own.includes(other))].sort((a, b) => a.index - b.index);
  return measureMaximum(profile, neighbours, neighbours.indexOf(maximum), base);
}

/**
 * A deconvolution smooths away the noise from which an uncertainty is estimated, but not that noise's effect on a
 * width. So a result is never taken to be surer than its scan.
 */
function withScanUncertainty(peak: Peak | null, inScan: Peak | null | undefined): Peak | null {
  if (!peak || peak.uncertainty === null) return peak;
  const floor = inScan?.uncertainty ?? null;
  return { ...peak, uncertainty: floor === null ? null : Math.max(peak.uncertainty, floor) };
}

/** Roughly how wide each vial is, for one whose width could not be measured. */
function roughWidths(columns: readonly Column[], step: number): number[] {
  return columns.map(({ index, first, last }) => {
    const gap = Math.min(...columns.map((other) => Math.abs(other.index - index) || Infinity));
    return Math.max(last - first + 1, 3, Math.min(gap / 2, 4 * (last - first + 1))) * step;
  });
}

/** Measures every vial on a line in each image, so that a vial has the same column in all of them. */
export function measureLine(
  images: readonly MeasuredImage[],
  line: ProfileLine,
  { baseline, fit }: Pick<Measurement, 'baseline' | 'fit'>,
): VialTable {
  if (images.length === 0) return { line, unit: 'px', length: 0, baseline, fit, vials: [], rows: [] };
  const traces = images.map((source) => {
    const plane = planeOf(source.image, line.plane);
    const profile = sampleProfile(plane, line);
    const base = { baseline, baselineValue: baselineValueOf(profile, baseline) };
    return { ...source, plane, profile, base, maxima: findMaxima(profile) } satisfies Trace & Record<string, unknown>;
  });
  const reference = referenceOf(traces);
  const scan = reference ?? traces[0];
  const results = traces.filter(({ series }) => series !== scan.series);
  const columns = findColumns(scan, results, scan.plane, line);
  const allPeaks = traces.map((trace) => peaksByColumn(trace, columns, trace.base));
  const keptColumns = columns.filter(({ edit }) => edit?.state !== 'dropped');
  // A maximum below the baseline is no vial, unless the user says so.
  const isVial = keptColumns.map(({ edit }, nth) => edit !== null || allPeaks.some((peaks) => peaks[nth]));
  const kept = keptColumns.filter((_, nth) => isVial[nth]);
  const peaksByTrace = allPeaks.map((peaks) => peaks.filter((_, nth) => isVial[nth]));
  const scanPeaks = peaksByTrace[traces.indexOf(scan)];
  const widths = roughWidths(kept, scan.profile.step);
  const acrossByTrace = traces.map(({ plane, base }, row) =>
    peaksByTrace[row].map(
      (along, nth) => along && peakAcross(plane, line, along, Math.max(widths[nth], along.fwhm ?? 0), base),
    ),
  );
  const scanAcross = acrossByTrace[traces.indexOf(scan)];
  const rows = traces.map((trace, row): VialRow => {
    const { key, label, series, profile, base } = trace;
    const fitted = fit === 'none' ? null : fitPeaks(profile, peaksByTrace[row], widths, fit, base);
    const cells = peaksByTrace[row].map((along, nth): VialCell => {
      const before = reference && trace !== reference ? scanPeaks[nth]?.fwhm : null;
      const across = acrossByTrace[row][nth];
      return {
        along: isResult(series) ? withScanUncertainty(along, reference && scanPeaks[nth]) : along,
        across: isResult(series) ? withScanUncertainty(across, reference && scanAcross[nth]) : across,
        fit: fitted?.peaks[nth] ?? null,
        warnings: warningsOnPeak(trace, line, along),
        improvementPercent: before && along?.fwhm ? 100 * (1 - along.fwhm / before) : null,
      };
    });
    return {
      ...{ key, label, series, profile, cells, baselineValue: base.baselineValue },
      summary: summarise(cells.map(({ along }) => along?.fwhm)),
      improvementPercent: summarise(cells.map(({ improvementPercent }) => improvementPercent)).mean,
      fitCurve: fitted?.curve ?? null,
      fitRSquared: fitted?.rSquared ?? null,
    };
  });
  const vials = kept.map(({ index, edit }, nth): Vial => {
    const position = scanPeaks[nth]?.status === 'ok' ? scanPeaks[nth].position : scan.profile.positions[index];
    return {
      label: edit?.name.trim() || `Vial ${nth + 1}`,
      position,
      at: pointAlong(scan.plane, line, position),
      edit,
    };
  });
  return { line, unit: unitOf(scan.plane), length: lineLength(scan.plane, line), baseline, fit, vials, rows };
}

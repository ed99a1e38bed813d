import { pixelSize, type Image } from '../../image/image.ts';
import { placeInImage, planeAxes, type Plane } from '../../image/planes.ts';
import type { Raster } from '../../image/resample.ts';
import { clamp, summarise } from '../../numerics/statistics.ts';
import type { Baseline, WidthSettings } from '../../study/analysis-settings.ts';
import type { Point, ProfileLine } from '../../study/annotations.ts';
import { planeOf, planeOnGrid, type MeasuredImage } from '../measured-image.ts';
import { fitPeaks, type PeakFit, type ProfileFit } from '../profile/fit.ts';
import { lineAcross, pointAlong, type Line } from '../profile/line.ts';
import { findMaxima } from '../profile/maxima.ts';
import { measureMaximum, NO_WIDTH, type BaselineLevel, type Peak } from '../profile/peaks.ts';
import { baselineValueOf, indexAt, sampleProfile } from '../profile/profile.ts';
import { covers, distinctMaxima, type Trace } from './stretches.ts';

/** One vial's peaks in one image. Null where the image shows nothing of it. */
export interface Widths {
  readonly along: Peak | null;
  /** At right angles to the line, through the peak. */
  readonly across: Peak | null;
  /** In a volume: at right angles to the slice, through the peak. */
  readonly through: Peak | null;
  readonly fit: PeakFit | null;
}

/** An image along a line. */
export interface ImageTrace extends Trace {
  readonly image: Image;
  /** A resample of the image, which is measured in its place. The noise is still the image's. */
  readonly resample?: Raster;
  readonly base: BaselineLevel;
}

/** A line across a vial runs this many of its widths along the line to each side. */
const ACROSS_REACH = 6;

function measuredPlane({ image, resample }: Pick<ImageTrace, 'image' | 'resample'>, plane: Plane): Image {
  return resample ? planeOnGrid(resample, image, plane) : planeOf(image, plane);
}

export function traceOf(
  { series, image }: Pick<MeasuredImage, 'series' | 'image'>,
  line: ProfileLine,
  baseline: Baseline,
  resample?: Raster,
): ImageTrace {
  const plane = measuredPlane({ image, resample }, line.plane);
  const profile = sampleProfile(plane, line, planeOf(image, line.plane));
  const base = { baseline, baselineValue: baselineValueOf(profile, baseline) };
  return { series, image, resample, plane, profile, base, maxima: findMaxima(profile) };
}

/** The peak at the middle of a line that crosses a vial of about this width. */
function peakAtMiddle(trace: ImageTrace, plane: Plane, line: Line, along: Peak, width: number): Peak | null {
  const profile = sampleProfile(measuredPlane(trace, plane), line, planeOf(trace.image, plane));
  const reach = ACROSS_REACH * width;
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
  return measureMaximum(profile, neighbours, neighbours.indexOf(maximum), trace.base);
}

function crossWidths(
  trace: ImageTrace,
  line: ProfileLine,
  along: Peak,
  width: number,
): Pick<Widths, 'across' | 'through'> {
  const { image, plane } = trace;
  const at = pointAlong(plane, line, along.position);
  const across = peakAtMiddle(trace, line.plane, lineAcross(plane, line, at, ACROSS_REACH * width), along, width);
  const place = image.shape.length === 3 && placeInImage(image, line.plane, at);
  if (!place) return { across, through: null };
  const { axis } = line.plane;
  const [cut] = planeAxes(image, axis);
  const reachPx = (ACROSS_REACH * width) / pixelSize(image)[axis];
  const [from, to] = [-reachPx, reachPx].map(
    (offset) => place.with(axis, place[axis] + offset).toSpliced(cut, 1) as Point,
  );
  const normalPlane = { axis: cut, index: clamp(Math.round(place[cut]), 0, image.shape[cut] - 1) };
  return { across, through: peakAtMiddle(trace, normalPlane, { from, to }, along, width) };
}

/** All the widths of the vials whose peaks along the line are given. `roughWidths` stand in for those that have none. */
export function widthsOf(
  trace: ImageTrace,
  line: ProfileLine,
  peaks: readonly (Peak | null)[],
  roughWidths: readonly number[],
  shape: WidthSettings['fit'],
): { widths: Widths[]; fitted: ProfileFit | null } {
  const fitted = shape === 'none' ? null : fitPeaks(trace.profile, peaks, roughWidths, shape, trace.base);
  const widths = peaks.map((along, nth) => ({
    along,
    ...(along
      ? crossWidths(trace, line, along, Math.max(roughWidths[nth], along.fwhm ?? 0))
      : { across: null, through: null }),
    fit: fitted?.peaks[nth] ?? null,
  }));
  return { widths, fitted };
}

/**
 * A deconvolution smooths away the noise from which an uncertainty is estimated, but not that noise's effect on a width.
 * So a result's uncertainty is the spread over its resamples, and it has none unless half of those have the width.
 */
export function withSpread(widths: Widths, resamples: readonly Widths[]): Widths {
  const spread = <K extends keyof Widths>(key: K): Widths[K] => {
    const { count, sd } = summarise(resamples.map((resample) => resample[key]?.fwhm));
    const uncertainty = widths[key]?.fwhm && count >= resamples.length / 2 ? sd : null;
    return widths[key] && { ...widths[key], uncertainty };
  };
  return { along: spread('along'), across: spread('across'), through: spread('through'), fit: spread('fit') };
}

import { least } from 'd3-array';
import type { Grid, Image } from '../../image/image.ts';
import { extremeIndex, quantileOf } from '../../numerics/statistics.ts';
import type { ProfileLine, VialEdit } from '../../study/annotations.ts';
import type { SeriesId } from '../../study/series.ts';
import { lineAcross, lineLength, pointAlong, projectOnLine } from '../profile/line.ts';
import { LEAST_HEIGHT, type LocalMaximum } from '../profile/maxima.ts';
import { indexAt, sampleProfile, type Profile } from '../profile/profile.ts';
import { isSaturated } from '../profile/saturation.ts';

/** One image along the line. All of a table's traces are sampled at the same places. */
export interface Trace {
  readonly series: SeriesId;
  readonly plane: Image;
  readonly profile: Profile;
  readonly maxima: readonly LocalMaximum[];
}

/** A vial's place along the line, in samples, which every image shares. */
export interface VialStretch {
  readonly index: number;
  readonly first: number;
  readonly last: number;
  readonly edit: VialEdit | null;
  /** The user put it there, and no peak did. */
  readonly isAdded?: boolean;
}

/** Within one vial, a maximum below this share of the tallest is a side lobe. */
const MAX_SIDE_LOBE_SHARE = 0.3;
/** Two maxima with a valley above this share of the lower one are ripples on one top. */
const MIN_RIPPLE_VALLEY_SHARE = 0.75;

export const covers = ({ first, last }: VialStretch | LocalMaximum, index: number): boolean =>
  index >= first && index <= last;

/** What a trace's maxima within one vial amount to: side lobes are left out, and ripples on one top are joined. */
export function distinctMaxima({ values }: Profile, maxima: readonly LocalMaximum[]): LocalMaximum[] {
  const tallest = Math.max(...maxima.map(({ height }) => height));
  const distinct: LocalMaximum[] = [];
  for (const maximum of maxima.filter(({ height }) => height >= MAX_SIDE_LOBE_SHARE * tallest)) {
    const previous = distinct.at(-1);
    const lower = previous && previous.height < maximum.height ? previous : maximum;
    const valley = previous && values[extremeIndex(values, previous.index, maximum.index, -1)];
    if (
      previous &&
      valley !== undefined &&
      values[lower.index] - valley < (1 - MIN_RIPPLE_VALLEY_SHARE) * lower.height
    ) {
      const first = Math.min(previous.first, maximum.first);
      const last = Math.max(previous.last, maximum.last);
      distinct[distinct.length - 1] = { ...(lower === maximum ? previous : maximum), first, last };
    } else distinct.push(maximum);
  }
  return distinct;
}

const methodCount = (traces: readonly Trace[]): number => new Set(traces.map(({ series }) => series)).size;

/** Whether the parts are apart: the profile falls to half between them, and they are not two sides of a ring. */
function areApart({ plane, profile }: Trace, line: ProfileLine, parts: readonly LocalMaximum[]): boolean {
  const { values, positions } = profile;
  return parts.slice(1).every((after, nth) => {
    const before = parts[nth];
    const half = Math.min(values[before.index], values[after.index]) / 2;
    const start = positions[before.index];
    const end = positions[after.index];
    const across = sampleProfile(
      plane,
      lineAcross(plane, line, pointAlong(plane, line, (start + end) / 2), 0.75 * (end - start)),
    ).values;
    const sides = [across.subarray(0, across.length >> 1), across.subarray(across.length >> 1)];
    const isRing = sides.every((side) => side.some((value) => value > half));
    return values[extremeIndex(values, before.index, after.index, -1)] < half && !isRing;
  });
}

/** One peak of the scan is several vials when two methods break it up alike. One method alone may be inventing. */
function resolve(peak: LocalMaximum, scan: Trace, results: readonly Trace[], line: ProfileLine): LocalMaximum[] {
  // Over a shallow dip, a peak reaches across its neighbour, whose own part is not this one's to claim.
  const isOwn = (index: number): boolean =>
    least(
      scan.maxima.filter((each) => covers(each, index)),
      (each) => Math.abs(each.index - index),
    ) === peak;
  const views = results.map((trace) => {
    const within = trace.maxima.filter(({ index }) => isOwn(index));
    return { trace, parts: distinctMaxima(trace.profile, within) };
  });
  for (const { parts } of views.filter((view) => view.parts.length > 1)) {
    const tolerance = (peak.last - peak.first) / (4 * parts.length);
    const alike = views.filter(
      (other) =>
        other.parts.length === parts.length &&
        other.parts.every(({ index }, nth) => Math.abs(index - parts[nth].index) <= Math.max(1, tolerance)),
    );
    if (methodCount(alike.map(({ trace }) => trace)) < 2) continue;
    if (!alike.some((view) => areApart(view.trace, line, view.parts))) continue;
    return parts.map((part, nth) => ({
      ...part,
      first: nth === 0 ? peak.first : (parts[nth - 1].index + part.index + 2) >> 1,
      last: nth === parts.length - 1 ? peak.last : (part.index + parts[nth + 1].index) >> 1,
    }));
  }
  return [peak];
}

/** A vial that is only a shoulder in the scan counts when most methods, and at least two, show it in one place. */
function shoulders(scan: Trace, results: readonly Trace[], known: readonly LocalMaximum[]): LocalMaximum[] {
  const { values } = scan.profile;
  const needed = Math.max(2, Math.floor(methodCount(results) / 2) + 1);
  const lowest = LEAST_HEIGHT * Math.max(0, ...scan.maxima.map(({ height }) => height));
  const found: LocalMaximum[] = [];
  for (const maximum of results.flatMap(({ maxima }) => maxima)) {
    const overlaps = (other: LocalMaximum): boolean => covers(other, maximum.index) || covers(maximum, other.index);
    if (values[maximum.index] <= lowest || known.some(overlaps) || found.some(overlaps)) continue;
    const agrees = (other: LocalMaximum): boolean => covers(other, maximum.index) && covers(maximum, other.index);
    if (methodCount(results.filter(({ maxima }) => maxima.some(agrees))) >= needed) found.push(maximum);
  }
  return found;
}

function applyEdits(found: readonly LocalMaximum[], profile: Profile, grid: Grid, line: ProfileLine): VialStretch[] {
  const stretches: VialStretch[] = found.map(({ index, first, last }) => ({ index, first, last, edit: null }));
  const widths = found.map(({ first, last }) => last - first + 1).sort((a, b) => a - b);
  const usualWidth = Math.max(4 * profile.samplesPerPixel, quantileOf(widths, 0.5) ?? profile.values.length / 20);
  const places = line.vials.map((edit) => ({ edit, ...projectOnLine(grid, line, edit.at) }));
  for (const { edit, position, aside } of places.sort((a, b) => a.aside - b.aside)) {
    if (position < 0 || position > lineLength(grid, line)) continue;
    const index = indexAt(profile, position);
    const distance = (stretch: VialStretch): number => Math.abs(stretch.index - index);
    const nearest = stretches
      .filter((stretch) => !stretch.edit)
      .sort((a, b) => distance(a) - distance(b))
      .at(0);
    const width = nearest ? Math.max(nearest.last - nearest.first + 1, 3) : 0;
    // A vial added on a peak's flank is a second vial, while a name there still belongs to the peak.
    const isSame = nearest && distance(nearest) <= width * (edit.state === 'added' ? 0.2 : 0.6);
    if (aside / profile.step > 1.5 * Math.max(usualWidth, isSame ? width : 0)) continue;
    if (isSame) stretches[stretches.indexOf(nearest)] = { ...nearest, edit };
    else if (edit.state === 'added') {
      const half = Math.ceil(usualWidth / 2);
      stretches.push({
        index,
        first: Math.max(0, index - half),
        last: Math.min(profile.values.length - 1, index + half),
        edit,
        isAdded: true,
      });
    }
  }
  return stretches.sort((a, b) => a.index - b.index);
}

/** The vials on a line, dropped ones included. The scan decides, since its peaks cannot be a method's ringing. */
export function findVialStretches(
  scan: Trace,
  results: readonly Trace[],
  grid: Grid,
  line: ProfileLine,
): VialStretch[] {
  if (scan.profile.values.length < 3) return [];
  // Every method turns a clipped top into a rim, so their agreeing on its parts shows nothing.
  const peaks = scan.maxima.flatMap((maximum) =>
    isSaturated(scan.profile, maximum) ? [maximum] : resolve(maximum, scan, results, line),
  );
  return applyEdits([...peaks, ...shoulders(scan, results, peaks)], scan.profile, grid, line);
}

import { noiseSd } from '../../noise/along-line.ts';
import { blur, blurScale } from '../../numerics/smoothing.ts';
import { extremeIndex } from '../../numerics/statistics.ts';
import { LEAST_HEIGHT, type LocalMaximum } from '../profile/maxima.ts';
import { measureMaximum, NO_WIDTH, type BaselineLevel, type Peak } from '../profile/peaks.ts';
import { covers, distinctMaxima, type VialStretch, type Trace } from './stretches.ts';

/** Where a vial is known to be, a peak down to this share of the tallest is measured. */
const MIN_HEIGHT_SHARE = 0.01;

function ownerOf(maximum: LocalMaximum, stretches: readonly VialStretch[]): VialStretch | undefined {
  const distance = (stretch: VialStretch): number => Math.abs(stretch.index - maximum.index);
  return stretches
    .filter(
      (stretch) =>
        covers(stretch, maximum.index) || (covers(maximum, stretch.index) && stretch.edit?.state !== 'dropped'),
    )
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** A top within a vial's stretch that was too faint to be found unaided. */
function faintMaximum(
  { profile, maxima }: Trace,
  { first, last }: VialStretch,
  baselineValue: number,
): LocalMaximum | undefined {
  const radius = Math.floor((last - first) / 8);
  const values = blur(profile.values, radius);
  const index = extremeIndex(values, first, last);
  const height = values[index] - baselineValue;
  const least = Math.max(
    3 * noiseSd(profile.noise, blurScale(radius)),
    ...maxima.map((each) => MIN_HEIGHT_SHARE * each.height),
  );
  const isOwnTop = index > first && index < last && !maxima.some((maximum) => covers(maximum, index));
  return isOwnTop && height > least ? { index, first, last, height } : undefined;
}

/** A narrow peak at one edge of a vial, with another at the far edge, is the rim of a ring and not the vial. */
function isRim(part: LocalMaximum, { first, last }: VialStretch, maxima: readonly LocalMaximum[]): boolean {
  const middle = (first + last) / 2;
  const width = last - first + 1;
  if (part.last - part.first > 0.3 * width || Math.abs(part.index - middle) < 0.25 * width) return false;
  return maxima.some(
    ({ index, height }) => Math.abs(index + part.index - 2 * middle) < 0.25 * width && height > 0.2 * part.height,
  );
}

/** One image's peak for each vial that was not dropped, or null where the image shows nothing. */
export function peaksByStretch(trace: Trace, stretches: readonly VialStretch[], base: BaselineLevel): (Peak | null)[] {
  const { profile, maxima } = trace;
  const owners = maxima.map((maximum) => ownerOf(maximum, stretches));
  const kept = stretches.filter(({ edit }) => edit?.state !== 'dropped');
  const parts = kept.map((stretch) => {
    const own = distinctMaxima(
      profile,
      maxima.filter((_, nth) => owners[nth] === stretch),
    );
    const faint = own.length === 0 && faintMaximum(trace, stretch, base.baselineValue);
    return faint ? [faint] : own;
  });
  const neighbours = [...parts.flat(), ...maxima.filter((_, nth) => !owners[nth])].sort((a, b) => a.index - b.index);
  const tallest = Math.max(0, ...maxima.map(({ height }) => height));
  const peaks = kept.map((stretch, nth): Peak | null => {
    if (parts[nth].length === 1) {
      const peak = measureMaximum(profile, neighbours, neighbours.indexOf(parts[nth][0]), base);
      return isRim(parts[nth][0], stretch, maxima) ? { ...peak, status: 'split', ...NO_WIDTH } : peak;
    }
    const index = parts[nth].length > 1 ? extremeIndex(profile.values, stretch.first, stretch.last) : stretch.index;
    const found = {
      position: profile.positions[index],
      height: profile.values[index] - base.baselineValue,
      ...NO_WIDTH,
    };
    if (parts[nth].length > 1) return { ...found, status: 'split' };
    const isOnFlank = tallest > 0 && found.height > Math.max(LEAST_HEIGHT * tallest, 3 * noiseSd(profile.noise));
    return isOnFlank ? { ...found, status: 'merged' } : null;
  });
  // A width that spans a second vial's centre is the width of neither.
  return peaks.map((peak, nth) => {
    if (!peak || peak.height <= 0) return null;
    const { halfMaximum } = peak;
    const centres = kept.filter((_, other) => other !== nth).map(({ index }) => profile.positions[index]);
    const isShared = halfMaximum && centres.some((centre) => centre > halfMaximum.left && centre < halfMaximum.right);
    return isShared ? { ...peak, status: 'merged', ...NO_WIDTH } : peak;
  });
}

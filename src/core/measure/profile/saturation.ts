import { range } from 'd3-array';
import { type Image, pixelSize } from '../../image/image.ts';
import { extractPlane } from '../../image/planes.ts';
import { noiseSd } from '../../noise/along-line.ts';
import { findMaxima, type LocalMaximum } from './maxima.ts';
import { indexAt, type Profile, sampleProfile } from './profile.ts';

/** Fewer equal pixels than this happen by chance, and cut off too little to matter. */
const FEWEST_PIXELS = 3;
/** A clipped flank meets its ceiling at no less than this share of its steepest slope. A smooth plateau's levels off. */
const MIN_CEILING_SLOPE_SHARE = 0.3;
/** A blurred source's flank starts more gently than this share of its steepest slope. A drawn ramp's does not. */
const MAX_FOOT_SLOPE_SHARE = 0.6;

/** The fall in each pixel's step from the plateau's edge outwards, down to a tenth of the height. */
function flankSteps({ values, samplesPerPixel }: Profile, edge: number, direction: 1 | -1, height: number): number[] {
  const steps: number[] = [];
  const stride = direction * samplesPerPixel;
  for (let i = edge; i + stride in values && values[edge] - values[i] < 0.9 * height; i += stride) {
    steps.push(values[i] - values[i + stride]);
  }
  return steps;
}

/**
 * Whether a peak was cut off at the image's largest value. A plateau that is merely flat has noise on it, or else levels
 * off smoothly, or else has drawn edges.
 */
export function isSaturated(profile: Profile, maximum: LocalMaximum): boolean {
  const { values, ceiling, samplesPerPixel, noise } = profile;
  const clipped = range(maximum.first, maximum.last + 1).filter((index) => values[index] >= ceiling);
  if (clipped.length < (FEWEST_PIXELS - 1) * samplesPerPixel + 1) return false;
  const flanks = [
    flankSteps(profile, clipped[0], -1, maximum.height),
    flankSteps(profile, clipped[clipped.length - 1], 1, maximum.height),
  ];
  return flanks.some((steps) => {
    // Pixels that were enlarged without interpolation repeat on the flanks too.
    if (steps.length === 0 || steps.slice(0, FEWEST_PIXELS + 1).includes(0)) return false;
    const steepest = Math.max(...steps);
    const hasKink = Math.max(...steps.slice(0, 2)) > MIN_CEILING_SLOPE_SHARE * steepest;
    const isNoisy = noiseSd(noise) > 0.002 * maximum.height;
    const hasFoot =
      steps.length >= 3 && steps[steps.length - 1] < MAX_FOOT_SLOPE_SHARE * steepest && steps[1] > 0.5 * steps[2];
    return hasKink && (isNoisy || hasFoot);
  });
}

/** Whether the peak at a place of an image or a volume was cut off, judged along its row. */
export function isSaturatedAt(image: Image, place: readonly number[]): boolean {
  const pixel = place.map((index, axis) => Math.min(Math.max(Math.round(index), 0), image.shape[axis] - 1));
  const plane = image.shape.length === 3 ? extractPlane(image, { axis: 0, index: pixel[0] }) : image;
  const [row, column] = pixel.slice(-2);
  const profile = sampleProfile(plane, { from: [row, 0], to: [row, plane.shape[1] - 1] });
  const index = indexAt(profile, column * pixelSize(plane)[1]);
  return findMaxima(profile).some((each) => each.first <= index && index <= each.last && isSaturated(profile, each));
}

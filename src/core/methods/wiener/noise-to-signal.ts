import type { Workspace } from '../../engine/engine.ts';
import type { Spectrum } from '../../engine/spectrum.ts';
import type { Image } from '../../image/image.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { equivalentWhiteSd } from '../../noise/model.ts';

/** Noise alone passes this multiple of its mean power in few bins, also where a faded border repeats it. */
const ABOVE_NOISE = 4;
/** A scan that has lost its lines' means sums to several times less than its object. */
const LARGEST_BIN_OVER_SUM = 12;
/** A scan with no noise still departs from its model, most of all at the border, so the ratio has a floor. */
const LOWEST_FLOOR = 1e-7;
const HIGHEST_FLOOR = 1e-5;
const CLASSES_PER_OCTAVE = 2;
const CLASSES = 50 * CLASSES_PER_OCTAVE;

/**
 * The |H|² at which the scan's spectrum sinks into its noise, which is where a Wiener filter should pass half. Bins are
 * classed by |H|², and the cut is the one that best parts those above the noise from those below it. The textbook ratio
 * of variances is far too large here, as a PSF with 1/r tails leaves the scan little of the object's variance.
 */
function ratioAtNoiseFloor(scan: Spectrum, transfer: Spectrum, noisePower: number): number {
  const votes = new Int32Array(CLASSES);
  for (let i = 0; i < scan.re.length; i++) {
    const passed = transfer.re[i] ** 2 + transfer.im[i] ** 2;
    const level = Math.floor(Math.max(-CLASSES_PER_OCTAVE * Math.log2(passed), 0));
    if (level < CLASSES) votes[level] += scan.re[i] ** 2 + scan.im[i] ** 2 > noisePower ? 1 : -1;
  }
  let cut = 0;
  let most = -Infinity;
  let sum = 0;
  votes.forEach((vote, level) => {
    sum += vote;
    if (sum > most) [cut, most] = [level, sum];
  });
  return 2 ** (-(cut + 1) / CLASSES_PER_OCTAVE);
}

/**
 * No bin of a non-negative object exceeds the object's sum. Errors in the lines' means would, since H all but vanishes
 * for them, and they draw streaks along the drive axis. This is the least ratio that keeps every bin within `largest`.
 */
function ratioAgainstStreaks(scan: Spectrum, transfer: Spectrum, largest: number): number {
  let ratio = 0;
  for (let i = 0; i < scan.re.length; i++) {
    const passed = transfer.re[i] ** 2 + transfer.im[i] ** 2;
    ratio = Math.max(ratio, Math.sqrt((scan.re[i] ** 2 + scan.im[i] ** 2) * passed) / largest - passed);
  }
  return ratio;
}

/** The ratio for a scan, given also as `working` on the transfer function's grid, and a PSF with this peak. */
export function estimateNsr(
  workspace: Workspace,
  image: Image,
  working: Float32Array,
  transfer: Spectrum,
  psfPeak: number,
): number {
  const scan = workspace.transform(working, transfer.shape);
  const noise = estimateNoise(image);
  // Smooth noise has its power at low frequencies, which are those that the filter raises.
  const variance = equivalentWhiteSd(noise, image.shape) ** 2 + Math.max(...noise.streakSd) ** 2;
  const ratio = Math.max(
    ratioAtNoiseFloor(scan, transfer, ABOVE_NOISE * variance * image.data.length),
    ratioAgainstStreaks(scan, transfer, LARGEST_BIN_OVER_SUM * workspace.sumOfMagnitudes(working)),
    // A PSF with long tails passes so little that the floor for a compact one would blur.
    Math.min(Math.max(psfPeak ** 2, LOWEST_FLOOR), HIGHEST_FLOOR),
  );
  workspace.release(scan.re);
  workspace.release(scan.im);
  return ratio;
}

import { InputError } from '../../errors.ts';
import { KEPT_SHARE, type Sequence } from '../acquisition.ts';
import { gapsOf, type ScanLines } from './raster.ts';

const ROUNDING = 1e-6;

/** Evenly spaced positions along the drive axis. */
export interface Ruler {
  readonly firstMm: number;
  readonly stepMm: number;
  readonly count: number;
}

/** The columns of all that the patches swept. */
export interface Columns extends Ruler {
  /** The first column of the field of view and the one after its last. The rest is overscan. */
  readonly fov: readonly [number, number];
}

/** The largest of 1, 2 and 5 times a power of ten that is within the mean distance between two samples. */
export function defaultPixelMm(amplitudeMm: number, samplesPerPeriod: number): number {
  const distanceMm = Math.max(1e-3, (4 * amplitudeMm) / samplesPerPeriod) * (1 + ROUNDING);
  const power = Math.floor(Math.log10(distanceMm));
  return Number(`${[5, 2].find((digit) => digit * 10 ** power <= distanceMm) ?? 1}e${power}`);
}

export function columnCount(lengthMm: number, pixelMm: number): number {
  return Math.floor((lengthMm / pixelMm) * (1 + ROUNDING)) + 1;
}

/** From the first patch centre to the last, or null if the patches hardly move and the sweep is all there is. */
export function fovOf({ patches, driveAxis }: Sequence, { lines }: ScanLines): [number, number] | null {
  const centres = lines.map((line) => line.map((patch) => patches[patch].centreMm[driveAxis]));
  const first = centres.reduce((least, line) => Math.min(least, line[0]), Infinity);
  const last = centres.reduce((most, line) => Math.max(most, line[line.length - 1]), -Infinity);
  if (last - first < 2 * patches[0].amplitudeMm) return null;
  // A raster that starts at one edge of a centred FOV and steps until it has passed the other overshoots that edge.
  const stepMm = gapsOf(centres[0]).reduce((a, b) => Math.max(a, b), 0);
  const half = Math.min(-first, last);
  return Math.abs(first + last) < stepMm * (1 - ROUNDING) ? [-half, half] : [first, last];
}

export function columnsOf({ patches, driveAxis }: Sequence, fovMm: readonly number[] | null, pixelMm: number): Columns {
  let low = Infinity;
  let high = -Infinity;
  for (const { centreMm, amplitudeMm } of patches) {
    low = Math.min(low, centreMm[driveAxis] - KEPT_SHARE * amplitudeMm);
    high = Math.max(high, centreMm[driveAxis] + KEPT_SHARE * amplitudeMm);
  }
  const [from, to] = fovMm ?? [low, high];
  const inFov = columnCount(to - from, pixelMm);
  if (inFov < 5) {
    throw new InputError(
      `Pixel size: ${pixelMm} mm leaves fewer than 5 pixels on a line of ${+(to - from).toFixed(2)} mm. Make it smaller.`,
    );
  }
  const startMm = (from + to - (inFov - 1) * pixelMm) / 2;
  // One spare column on each side lets the finer grid on which patches are merged reach the ends of the sweep.
  const before = Math.max(0, Math.ceil((startMm - low) / pixelMm));
  const count = before + Math.max(inFov, Math.ceil((high - startMm) / pixelMm) + 1);
  return { firstMm: startMm - before * pixelMm, stepMm: pixelMm, count, fov: [before, before + inFov] };
}

import { createImageCache } from '../../image/cache.ts';
import { type Image, positionOf, stridesOf } from '../../image/image.ts';
import { planeAxes } from '../../image/planes.ts';
import { noiseByAxis, noiseSd } from '../../noise/along-line.ts';
import { extremeIndex } from '../../numerics/statistics.ts';
import type { RegionShape } from '../../study/annotations.ts';
import type { RegionStatistics, Runs } from './runs.ts';

type ThresholdRegion = Extract<RegionShape, { kind: 'threshold' }>;

export interface GrownRegion {
  readonly pixels: Runs;
  /** The lowest value that passes. */
  readonly level: number | null;
  /** The top of the peak that was clicked. */
  readonly peak: number | null;
  /** Why there are no pixels, with the remedy. */
  readonly problem: string | null;
}

/** The climb to a peak steps over dips of up to this many of the noise's standard deviations. */
const NOISE_DIP = 3;
const MAX_CLIMBS = 20;

/** The pixels at or above `level` that are joined to `seed` by their faces, filled a row at a time. */
function flood({ data, shape }: Image, seed: number, level: number): Runs {
  const columns = shape[shape.length - 1];
  const strides = stridesOf(shape).slice(0, -1);
  const taken = new Uint8Array(data.length);
  const runs: [number, number][] = [];
  const pending = [seed];
  for (let index = pending.pop(); index !== undefined; index = pending.pop()) {
    if (taken[index] || data[index] < level) continue;
    const rowStart = index - (index % columns);
    let start = index;
    let end = index + 1;
    while (start > rowStart && data[start - 1] >= level) start--;
    while (end < rowStart + columns && data[end] >= level) end++;
    taken.fill(1, start, end);
    runs.push([start, end]);
    for (const [axis, stride] of strides.entries()) {
      const place = Math.floor(start / stride) % shape[axis];
      for (const step of [place > 0 ? -stride : 0, place < shape[axis] - 1 ? stride : 0]) {
        for (let i = start + step; step !== 0 && i < end + step; i++) {
          if (!taken[i] && data[i] >= level && (i === start + step || data[i - 1] < level)) pending.push(i);
        }
      }
    }
  }
  return runs.sort((a, b) => a[0] - b[0]);
}

function steepestAscent({ data, shape }: Image, start: number): number {
  const strides = stridesOf(shape);
  for (let top = start; ;) {
    let best = top;
    strides.forEach((stride, axis) => {
      const place = Math.floor(top / stride) % shape[axis];
      if (place > 0 && data[top - stride] > data[best]) best = top - stride;
      if (place < shape[axis] - 1 && data[top + stride] > data[best]) best = top + stride;
    });
    if (best === top) return top;
    top = best;
  }
}

/** The top of the peak that a pixel lies on, so that a region does not depend on just where it was clicked. */
function climb(image: Image, start: number): number {
  const { data } = image;
  const dip = NOISE_DIP * Math.max(...noiseByAxis(image).map((noise) => noiseSd(noise.slice(0, 1))));
  let top = steepestAscent(image, start);
  for (let round = 0; round < MAX_CLIMBS; round++) {
    const tops = flood(image, top, data[top] - dip).map(([first, end]) => extremeIndex(data, first, end - 1));
    const highest = tops.reduce((best, index) => (data[index] > data[best] ? index : best), top);
    if (highest === top) break;
    top = steepestAscent(image, highest);
  }
  return top;
}

/** On a projection, the brightest pixel behind the point. Null outside the image. */
function seedOf(image: Image, { at, plane }: Pick<ThresholdRegion, 'at' | 'plane'>): number | null {
  const strides = stridesOf(image.shape);
  const axes = planeAxes(image, plane.axis);
  const place = at.map(Math.round);
  if (place.some((index, nth) => index < 0 || index >= image.shape[axes[nth]])) return null;
  const first = place[0] * strides[axes[0]] + place[1] * strides[axes[1]];
  if (image.shape.length === 2) return first;
  const behind = Array.from({ length: image.shape[plane.axis] }, (_, depth) => first + depth * strides[plane.axis]);
  if (plane.index !== 'mip') return behind.at(plane.index) ?? null;
  return behind.reduce((best, index) => (image.data[index] > image.data[best] ? index : best));
}

/** The pixel that a point of a plane marks, as an index along each axis. */
export function markedIndex(image: Image, point: Pick<ThresholdRegion, 'at' | 'plane'>): number[] | null {
  const seed = seedOf(image, point);
  return seed === null ? null : positionOf(seed, image.shape);
}

function grow(image: Image, region: ThresholdRegion, background: RegionStatistics | null): GrownRegion {
  const fail = (problem: string): GrownRegion => ({ pixels: [], level: null, peak: null, problem });
  const seed = seedOf(image, region);
  if (seed === null) return fail('Its point lies outside the image. Move it onto a vial.');
  const { rule } = region;
  const top = image.data[seed] > 0 || rule.kind === 'background-sd' ? climb(image, seed) : seed;
  const peak = image.data[top];
  if (rule.kind === 'peak-fraction') {
    if (peak <= 0) return fail('There is no signal at its point. Move it onto a vial.');
    const level = Math.fround(rule.fraction * peak);
    return { pixels: flood(image, top, level), level, peak, problem: null };
  }
  if (!background)
    return fail('Its rule needs a background. Draw a region where there is no tracer, and mark it as background.');
  if (!background.sd) return fail('The background has no spread. Use a fraction of the peak instead.');
  const level = background.mean + rule.multiple * background.sd;
  if (peak < level) return fail('Nothing at its point is above the threshold. Move it, or lower the multiple.');
  return { pixels: flood(image, top, level), level, peak, problem: null };
}

const cachedGrowth = createImageCache<GrownRegion>(256);

export function growRegion(image: Image, region: ThresholdRegion, background: RegionStatistics | null): GrownRegion {
  const { at, plane, rule } = region;
  const key = JSON.stringify([at.map(Math.round), plane, rule, rule.kind === 'background-sd' && background]);
  return cachedGrowth(image, key, () => grow(image, region, background));
}

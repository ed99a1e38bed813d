import { createImage, positionOf, statisticsOf, stridesOf, withData, type Image } from '../../image/image.ts';
import { averageWithinMask } from '../../image/left-out.ts';
import { areaTaps, mapAxis, type Raster } from '../../image/resample.ts';
import { noiseByAxis, noiseSd } from '../../noise/along-line.ts';
import { blurScale, gaussianSmooth } from '../../numerics/smoothing.ts';
import { extremeIndex } from '../../numerics/statistics.ts';

/** A spot this many standard deviations high needs no averaging to be seen. */
const CLEAR_SDS = 30;

export function boxAverages(image: Raster, factors: readonly number[]): Image {
  const shape = image.shape.map((length, axis) => Math.ceil(length / factors[axis]));
  const average = (data: Float32Array): Float32Array =>
    factors.reduce(
      (current: Raster, factor, axis) => {
        const length = image.shape[axis];
        return mapAxis(current, axis, shape[axis], (cell) =>
          areaTaps(cell * factor, Math.min((cell + 1) * factor, length), length),
        );
      },
      { data, shape: image.shape },
    ).data;
  return createImage(averageWithinMask(image.data, average), shape);
}

/** Averages until the noise is small beside the brightest spot, or averaging dims that spot as fast as the noise. */
export function denoised(cells: Image): { values: Float32Array; sd: number } {
  const noise = noiseByAxis(cells);
  let best = { values: cells.data, sd: Infinity, range: 0 };
  for (let radius = 0; radius <= 4 && best.sd > 0.003 * best.range; radius++) {
    const radii = cells.shape.map((length) => Math.min(radius, length < 6 ? 0 : Math.ceil(length / 32)));
    const [plain, left] = [0, 1].map((on) => noise.map((each, axis) => noiseSd(each, on * blurScale(radii[axis]))));
    // What all axes share is averaged along each of them. The rest is streaks, which only one axis averages.
    const shared = Math.min(...plain.filter((_, axis) => cells.shape[axis] >= 8), Math.max(...plain));
    const gains = plain.map((sd, axis) => (sd > 0 ? left[axis] / sd : 1));
    const streaks = plain.map((sd, axis) =>
      cells.shape[axis] >= 32 ? gains[axis] * Math.sqrt(sd ** 2 - shared ** 2) : 0,
    );
    const sd = Math.hypot(
      gains.reduce((product, gain) => product * gain, shared),
      ...streaks,
    );
    const values = radius === 0 ? cells.data : gaussianSmooth(cells, radii.map(blurScale));
    const { min, max } = statisticsOf(values);
    if ((max - min) / sd < 0.9 * (best.range / best.sd)) break;
    // Spots that are clear already, and that this would flatten, would also run into each other.
    if (best.range > CLEAR_SDS * best.sd && max - min < best.range / 2) break;
    best = { values, sd, range: max - min };
  }
  return best;
}

/** The centre of the pixels above half of the brightest one in a box, which cells can only place to within a cell. */
export function exactCentre({ data, shape }: Image, centre: readonly number[], reach: readonly number[]): number[] {
  let indices = [0];
  stridesOf(shape).forEach((stride, axis) => {
    const first = Math.max(0, Math.floor(centre[axis] - reach[axis]));
    const length = Math.min(shape[axis] - 1, Math.ceil(centre[axis] + reach[axis])) - first + 1;
    indices = indices.flatMap((index) => Array.from({ length }, (_, nth) => index + (first + nth) * stride));
  });
  const { min, max } = statisticsOf(Float32Array.from(indices, (index) => data[index]));
  const moments = shape.map(() => 0);
  let mass = 0;
  for (const index of indices) {
    const weight = data[index] - (min + max) / 2;
    if (weight <= 0) continue;
    mass += weight;
    positionOf(index, shape).forEach((place, axis) => (moments[axis] += weight * place));
  }
  return mass > 0 ? moments.map((moment) => moment / mass) : [...centre];
}

/** The image without its brightest pixel, if that stands alone, as a hot pixel does. Null if it does not. */
export function withoutSpike(image: Image): { rest: Image; index: number } | null {
  const { data, shape } = image;
  const index = extremeIndex(data, 0, data.length - 1);
  const place = positionOf(index, shape);
  const around = stridesOf(shape).flatMap((stride, axis) => [
    ...(place[axis] > 0 ? [data[index - stride]] : []),
    ...(place[axis] < shape[axis] - 1 ? [data[index + stride]] : []),
  ]);
  const highest = Math.max(...around);
  if (around.length === 0 || !(data[index] > 5 * Math.abs(highest))) return null;
  const rest = withData(image, data.slice());
  rest.data[index] = highest;
  return { rest, index };
}

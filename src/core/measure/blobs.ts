import { createImage, pixelCount, statisticsOf, stridesOf, type Image } from '../image.ts';
import { pixelSize } from './line.ts';
import { noiseByAxis, noiseSd } from './noise.ts';
import { blur, blurScale } from './smooth.ts';
import { quantileOf, sortedSample } from './statistics.ts';
import { LEAST_HEIGHT, LEAST_PROMINENCE, noiseReach } from './summits.ts';

/** A bright spot in an image or a volume. Lists have one entry per axis, in pixels. */
export interface Blob {
  readonly centre: readonly number[];
  /** How far it reaches from its centre, at half of its prominence. */
  readonly reach: readonly number[];
  readonly height: number;
}

/** The search runs on box averages, with at most this many cells along an axis of an image and of a volume. */
const MAX_CELLS = { 2: 256, 3: 64 } as Record<number, number>;
const MAX_BLOBS = 200;
/** A rise of less than this share of a spot's own height is a lump on something larger. */
const LEAST_DIP = 0.1;

const placeOf = (index: number, shape: readonly number[]): number[] =>
  stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);

function boxAverages({ data, shape }: Image, factors: readonly number[]): Image {
  const small = shape.map((length, axis) => Math.ceil(length / factors[axis]));
  const [sums, counts] = [new Float64Array(pixelCount(small)), new Uint32Array(pixelCount(small))];
  const [columns, last, strides] = [shape[shape.length - 1], shape.length - 1, stridesOf(small)];
  for (let start = 0; start < data.length; start += columns) {
    const first = placeOf(start, shape).reduce(
      (sum, place, axis) => sum + Math.floor(place / factors[axis]) * strides[axis],
      0,
    );
    for (let column = 0; column < columns; column++) {
      const cell = first + Math.floor(column / factors[last]);
      sums[cell] += data[start + column];
      counts[cell]++;
    }
  }
  return createImage(
    Float32Array.from(sums, (sum, cell) => sum / counts[cell]),
    small,
  );
}

function blurred({ data, shape }: Image, radii: readonly number[]): Float32Array {
  const result = data.slice();
  stridesOf(shape).forEach((stride, axis) => {
    const line = new Float64Array(shape[axis]);
    for (let start = 0; start < data.length && radii[axis] > 0; start++) {
      if (Math.floor(start / stride) % shape[axis] !== 0) continue;
      for (let i = 0; i < line.length; i++) line[i] = result[start + i * stride];
      blur(line, radii[axis]).forEach((value, i) => (result[start + i * stride] = value));
    }
  });
  return result;
}

/** Averages until the noise is small beside the brightest spot, but never over more than a few cells. */
function calmed(cells: Image): { values: Float32Array; sd: number } {
  const noise = noiseByAxis(cells);
  const { min, max } = statisticsOf(cells.data);
  for (let radius = 0; ; radius++) {
    const radii = cells.shape.map((length) => Math.min(radius, Math.floor(length / 24)));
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
    if (sd <= 0.003 * (max - min) || radius === 4) return { values: blurred(cells, radii), sd };
  }
}

/** Floods from the top down. Gives each top's index with the level at which it joins a higher one. */
function topsWithSaddles(values: Float32Array, shape: readonly number[], floor: number): Map<number, number> {
  const order = Array.from(values.keys()).filter((index) => values[index] > floor);
  order.sort((a, b) => values[b] - values[a]);
  const parents = new Int32Array(values.length).fill(-1);
  const rootOf = (index: number): number => {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  const saddles = new Map<number, number>();
  const strides = stridesOf(shape);
  for (const index of order) {
    let around = [index];
    strides.forEach((stride, axis) => {
      const place = Math.floor(index / stride) % shape[axis];
      const steps = [0, ...(place > 0 ? [-stride] : []), ...(place < shape[axis] - 1 ? [stride] : [])];
      around = around.flatMap((cell) => steps.map((step) => cell + step));
    });
    const roots = [...new Set(around.filter((cell) => parents[cell] >= 0).map(rootOf))];
    const [highest = index, ...others] = roots.sort((a, b) => values[b] - values[a] || a - b);
    if (highest === index) saddles.set(index, floor);
    parents[index] = highest;
    for (const root of others) {
      parents[root] = highest;
      saddles.set(root, values[index]);
    }
  }
  return saddles;
}

/** The centre of mass of what lies above `level` around a top, and how far that reaches. */
function extentAbove(values: Float32Array, shape: readonly number[], top: number, level: number): Omit<Blob, 'height'> {
  const strides = stridesOf(shape);
  const [moments, lows, highs] = [shape.map(() => 0), [...shape], shape.map(() => 0)];
  const members = new Set([top]);
  let mass = 0;
  for (const index of members) {
    const weight = values[index] - level;
    mass += weight;
    placeOf(index, shape).forEach((place, axis) => {
      moments[axis] += weight * place;
      [lows[axis], highs[axis]] = [Math.min(lows[axis], place), Math.max(highs[axis], place)];
      if (place > 0 && values[index - strides[axis]] > level) members.add(index - strides[axis]);
      if (place < shape[axis] - 1 && values[index + strides[axis]] > level) members.add(index + strides[axis]);
    });
  }
  return {
    centre: moments.map((moment) => moment / mass),
    reach: lows.map((low, axis) => (highs[axis] - low + 1) / 2),
  };
}

/** As along a profile: a faint spot is ringing if a trough as deep as it is tall lies between it and a bright one. */
function isRinging(
  values: Float32Array,
  shape: readonly number[],
  top: number,
  source: number,
  floor: number,
): boolean {
  const [from, to, strides] = [placeOf(top, shape), placeOf(source, shape), stridesOf(shape)];
  const steps = Math.max(...from.map((place, axis) => Math.abs(to[axis] - place)));
  for (let step = 1; step < steps; step++) {
    const index = from.reduce(
      (sum, place, axis) => sum + Math.round(place + ((to[axis] - place) * step) / steps) * strides[axis],
      0,
    );
    if (floor - values[index] > 0.8 * (values[top] - floor)) return true;
  }
  return false;
}

/** The spots whose prominence stands above the noise, brightest first. */
export function findBlobs(image: Image): Blob[] {
  const factors = image.shape.map((length) => Math.ceil(length / MAX_CELLS[image.shape.length]));
  const cells = boxAverages(image, factors);
  const { shape } = cells;
  const { values, sd } = calmed(cells);
  const { min, max } = statisticsOf(values);
  const floor = Math.max(min, Math.min(0, quantileOf(sortedSample(values, 5000), 0.5)));
  const tallest = max - floor;
  if (!(tallest > 1e-6 * Math.abs(max))) return [];
  const reach = sd * noiseReach(values.length);
  const tops = [...topsWithSaddles(values, shape, floor + 0.01 * tallest)].filter(([top, saddle]) => {
    const height = values[top] - floor;
    const needed = Math.max(1.25 * reach, LEAST_PROMINENCE * tallest, LEAST_DIP * height);
    const base = values[top] === max ? Math.max(saddle, min + reach) : saddle;
    return height >= LEAST_HEIGHT * tallest && values[top] - base >= needed;
  });
  const size = pixelSize(image);
  const distance = (a: number, b: number): number =>
    Math.hypot(
      ...placeOf(a, shape).map((place, axis) => (place - placeOf(b, shape)[axis]) * factors[axis] * size[axis]),
    );
  return tops.slice(0, MAX_BLOBS).flatMap(([top, saddle], _, kept) => {
    const height = values[top] - floor;
    const brighter = kept.map(([other]) => other).filter((other) => values[other] - floor > 3 * height);
    const source = brighter.sort((a, b) => distance(a, top) - distance(b, top)).at(0);
    if (source !== undefined && isRinging(values, shape, top, source, floor)) return [];
    const prominence = values[top] - saddle;
    const { centre } = extentAbove(
      values,
      shape,
      top,
      values[top] - Math.min(prominence / 2, Math.max(prominence / 8, 4 * sd)),
    );
    const extent = extentAbove(values, shape, top, values[top] - prominence / 2);
    const inPixels = centre.map((place, axis) => Math.min(image.shape[axis] - 1, (place + 0.5) * factors[axis] - 0.5));
    return [{ centre: inPixels, reach: extent.reach.map((cellCount, axis) => cellCount * factors[axis]), height }];
  });
}

import { range, sum } from 'd3-array';
import { InputError } from '../errors.ts';
import { type Affine, compose, invert, stepsOf, translation } from './affine.ts';
import { type Grid, type Image, pixelCount, stridesOf, withData } from './image.ts';
import { inThreeAxes } from './place.ts';
import { areaTaps, mapAxis, type Raster, resample } from './resample.ts';
import { reslice } from './reslice.ts';
import { mainAxis, norm } from './vector.ts';

/** A tilted voxel is sampled on pixels that are no finer than this part of its own size. */
const PIXELS_PER_TILTED_VOXEL = 4;
/** Axes that part by less than this many old pixels, over the whole of the new grid, are parallel. */
const MAX_DRIFT_PX = 0.01;

/** A volume, and the affine that takes an index of the new grid to one of its own. */
interface Placed {
  readonly raster: Raster;
  readonly toRaster: Affine;
}

/** The exact mean over each new voxel along one axis of the raster, which is parallel to the new grid's axis `along`. */
function averagedAlong({ raster, toRaster }: Placed, axis: number, along: number, count: number): Placed {
  const step = toRaster[axis][along];
  const length = raster.shape[axis];
  const tapsOf = (index: number): ReturnType<typeof areaTaps> => {
    const centre = toRaster[axis][3] + index * step + 0.5;
    return areaTaps(centre - Math.abs(step) / 2, centre + Math.abs(step) / 2, length);
  };
  const reached = range(count).filter((index) => sum(tapsOf(index).weights) > 1e-6);
  if (reached.length === 0) return { raster, toRaster };
  const averaged = mapAxis(raster, axis, reached.length, (nth) => {
    const { first, weights } = tapsOf(reached[nth]);
    const covered = sum(weights);
    return { first, weights: weights.map((weight) => weight / covered) };
  });
  const row = [...range(3).map((other) => Number(other === along)), -reached[0]];
  return { raster: averaged, toRaster: toRaster.with(axis, row) };
}

function coarsenedAlong({ raster, toRaster }: Placed, axis: number, factor: number): Placed {
  const shape = raster.shape.with(axis, Math.ceil(raster.shape[axis] / factor));
  const scale = shape[axis] / raster.shape[axis];
  const row = toRaster[axis].map((part, nth) => (nth < 3 ? part * scale : (part + 0.5) * scale - 0.5));
  return { raster: { data: resample(raster, shape), shape }, toRaster: toRaster.with(axis, row) };
}

/** Averages first wherever the new voxels are coarser, so that every old pixel counts however few samples follow. */
function averagedFor(shape: readonly number[], image: Image, toImage: Affine): Placed {
  const lengths = inThreeAxes(shape, 1);
  const realAxes = range(3 - shape.length, 3);
  let placed: Placed = { raster: { data: image.data, shape: inThreeAxes(image.shape, 1) }, toRaster: toImage };
  for (const [axis, row] of toImage.slice(0, 3).entries()) {
    const moving = realAxes.filter((along) => Math.abs(row[along]) * lengths[along] > MAX_DRIFT_PX);
    const reach = Math.max(0, ...moving.map((along) => Math.abs(row[along])));
    const [along] = moving;
    const isParallel = moving.length === 1 && reach > 0.9999 * norm(stepsOf(toImage)[along]);
    if (isParallel && reach > 1.001) placed = averagedAlong(placed, axis, along, lengths[along]);
    else if (reach > PIXELS_PER_TILTED_VOXEL) placed = coarsenedAlong(placed, axis, reach / PIXELS_PER_TILTED_VOXEL);
  }
  return placed;
}

/** The mean over each new voxel, or over the part of it that the image covers. */
function meanOverVoxels(image: Image, toImage: Affine, shape: readonly number[]): Float32Array {
  const { raster, toRaster } = averagedFor(shape, image, toImage);
  const counts = stepsOf(toRaster).map((step, axis) =>
    axis < 3 - shape.length ? 1 : Math.ceil(norm(step) - 1e-3) || 1,
  );
  const samples = pixelCount(counts);
  if (samples === 1) return reslice(raster, toRaster, shape);
  const sums = new Float32Array(pixelCount(shape));
  const found = new Uint16Array(pixelCount(shape));
  for (let sample = 0; sample < samples; sample++) {
    const offset = stridesOf(counts).map(
      (stride, axis) => ((Math.floor(sample / stride) % counts[axis]) + 0.5) / counts[axis] - 0.5,
    );
    reslice(raster, compose(toRaster, translation(offset)), shape).forEach((value, i) => {
      if (Number.isNaN(value)) return;
      sums[i] += value;
      found[i]++;
    });
  }
  return sums.map((sum, i) => sum / found[i]);
}

/** An image on another grid, through the two affines. Voxels that it does not cover are zero, and are counted. */
export function resampleLike(image: Image, like: Grid): { image: Image; outside: number } {
  if (!image.affineLps || !like.affineLps) throw new RangeError('Both grids need an affine.');
  const toImage = compose(invert(image.affineLps), like.affineLps);
  const data = meanOverVoxels(image, toImage, like.shape);
  const outside = data.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  if (outside === data.length)
    throw new InputError('the two scans do not overlap in space. Check that they share a frame of reference.');
  const drive = stepsOf(invert(toImage))[image.driveAxis + 3 - image.shape.length];
  const lengths = stepsOf(like.affineLps).map(norm);
  const driveAxis = mainAxis(drive.map((part, axis) => part * lengths[axis]).slice(-like.shape.length));
  const grid = { ...like, driveAxis, isDriveAxisAssumed: image.isDriveAxisAssumed };
  return {
    image: withData(
      grid,
      data.map((value) => value || 0),
    ),
    outside,
  };
}

/** Takes an index to the same place in a single voxel that fills the whole of a grid of this shape. */
function overOneVoxel(toGrid: Affine, shape: readonly number[]): Affine {
  const lengths = inThreeAxes(shape, 1);
  return toGrid.map((row, axis) =>
    axis < 3 ? row.map((part, nth) => (nth < 3 ? part / lengths[axis] : (part + 0.5) / lengths[axis] - 0.5)) : row,
  );
}

/** The share of the frames' signal above zero that lies outside another grid. */
export function shareOutside(frames: readonly Image[], like: Grid): number {
  const [{ affineLps, shape }] = frames;
  if (!affineLps || !like.affineLps) throw new RangeError('Both grids need an affine.');
  const toLike = compose(invert(like.affineLps), affineLps);
  const covered = reslice({ data: new Float32Array(1), shape: [1, 1, 1] }, overOneVoxel(toLike, like.shape), shape);
  let outside = 0;
  let total = 0;
  for (const { data } of frames) {
    for (let voxel = 0; voxel < data.length; voxel++) {
      const signal = Math.max(0, data[voxel]);
      total += signal;
      if (Number.isNaN(covered[voxel])) outside += signal;
    }
  }
  return total > 0 ? outside / total : 0;
}

import { cumsum, max, min, range } from 'd3-array';
import { type Grid, indexOf, measurableAxes, pixelCount, pixelSize, positionOf } from '../../image/image.ts';
import { inThreeAxes } from '../../image/place.ts';
import { type Fit, fitGaussNewton, type Parameter } from '../../numerics/gauss-newton.ts';
import { dot, solveSymmetric } from '../../numerics/linear.ts';
import { centroid, dotProduct, unit } from '../../image/vector.ts';
import { freeWidths, shapeParameters } from '../../psf/fit/parameters.ts';
import { PsfFunction } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import { removeOffsets, toScanIndex, toWorkingIndex, type WorkingGrid } from './working-grid.ts';

// A standard is a ball of tracer, of a size that is not known. Its place and size are fitted together with the PSF.

const MOST_PLACES = { plane: 2500, volume: 9000 };

interface Ball {
  /** In the scan's pixels. */
  readonly centre: readonly number[];
  /** As a share of the source's first width, squared, in which the image is nearly linear. */
  readonly size: number;
}

export interface Scene {
  readonly psf: PsfModel;
  readonly balls: readonly Ball[];
}

/** A scan on a lattice that is dense near its sources. */
interface Samples {
  /** Along each axis, in the scan's pixels. */
  readonly positions: readonly (readonly number[])[];
  readonly values: Float32Array;
  readonly lineAxes: readonly number[];
}

/** Directions for three shells, innermost first: polygons in a plane, and the faces, corners and edges of a cube in space. */
function shellsIn(dimensions: number): number[][][] {
  if (dimensions < 2) return range(3).map(() => [[1], [-1]]);
  if (dimensions === 2)
    return [4, 8, 12].map((count) =>
      range(count).map((nth) => [Math.cos, Math.sin].map((part) => part((2 * Math.PI * (nth + 0.5)) / count))),
    );
  const cube = range(27).map((nth) => positionOf(nth, [3, 3, 3]).map((index) => index - 1));
  return [1, 3, 2].map((squared) => cube.filter((point) => dotProduct(point, point) === squared).map(unit));
}

/** Points that fill a unit ball over these axes evenly. Each shell lies at the root mean square radius of its share. */
function ballPoints(axes: readonly number[], dimensions: number): number[][] {
  const [shells, power] = [shellsIn(axes.length), 2 / Math.max(1, axes.length) + 1];
  const ends = [0, ...cumsum(shells, ({ length }) => length / shells.flat().length)];
  return shells.flatMap((directions, nth) => {
    const radius = Math.sqrt((ends[nth + 1] ** power - ends[nth] ** power) / power / (ends[nth + 1] - ends[nth]));
    return directions.map((direction) =>
      range(dimensions).map((axis) => radius * (direction[axes.indexOf(axis)] ?? 0)),
    );
  });
}

/** Beyond this many radii, a ball looks like a point. */
const FAR = 5;

function ballImage(
  psf: PsfFunction,
  { scalePx, driveAxis }: PsfModel,
  points: readonly (readonly number[])[],
  { positions }: Samples,
): Float32Array {
  const scales = inThreeAxes(scalePx, 1);
  const centre = inThreeAxes(centroid(points), 0);
  const offsets = Float64Array.from(
    points.flatMap((point) => inThreeAxes(point, 0).map((at, axis) => (at - centre[axis]) / scales[axis])),
  );
  const nearSquared = (FAR * (max(offsets) ?? 0) + 3) ** 2;
  const [zs, ys, xs] = inThreeAxes(positions, [0]).map((list, axis) =>
    Float64Array.from(list, (at) => (at - centre[axis]) / scales[axis]),
  );
  const drive = driveAxis + 3 - positions.length;
  const at = (z: number, y: number, x: number): number =>
    drive === 2 ? psf.at(x, z * z + y * y) : drive === 1 ? psf.at(y, z * z + x * x) : psf.at(z, y * y + x * x);
  const image = new Float32Array(zs.length * ys.length * xs.length);
  for (let k = 0, index = 0; k < zs.length; k++)
    for (let j = 0; j < ys.length; j++)
      for (let i = 0; i < xs.length; i++, index++) {
        let total = 0;
        if (zs[k] ** 2 + ys[j] ** 2 + xs[i] ** 2 > nearSquared) total = points.length * at(zs[k], ys[j], xs[i]);
        else
          for (let n = 0; n < offsets.length; n += 3)
            total += at(zs[k] - offsets[n], ys[j] - offsets[n + 1], xs[i] - offsets[n + 2]);
        image[index] = total;
      }
  return image;
}

export function samplesOf(scan: Float32Array, grid: WorkingGrid, centres: readonly (readonly number[])[]): Samples {
  const indicesAt = (coarseness: number): number[][] =>
    grid.shape.map((length, axis) => {
      const indices = [];
      for (let index = 0; index < length;) {
        indices.push(index);
        const distance = min(centres, (centre) => Math.abs(toWorkingIndex(centre, grid)[axis] - index)) ?? 0;
        index += Math.max(1, Math.floor(coarseness * (distance + grid.fwhmPx[axis])));
      }
      return indices;
    });
  let coarseness = 0.1;
  while (
    pixelCount(indicesAt(coarseness).map(({ length }) => length)) >
    MOST_PLACES[grid.shape.length === 3 ? 'volume' : 'plane']
  )
    coarseness *= 1.1;
  const indices = indicesAt(coarseness);
  const shape = indices.map(({ length }) => length);
  const values = Float32Array.from({ length: pixelCount(shape) }, (_, nth) => {
    const pixel = indexOf(
      positionOf(nth, shape).map((index, axis) => indices[axis][index]),
      grid.shape,
    );
    return scan[pixel];
  });
  const positions = indices.map((list, axis) => list.map((index) => toScanIndex(index, grid.bins[axis])));
  return { positions, values: removeOffsets(values, shape, grid.lineAxes), lineAxes: grid.lineAxes };
}

export function fitScene(
  image: Grid,
  samples: Samples,
  widthsPx: readonly number[],
  start: Scene,
  steps: number,
): Fit<Scene> {
  const axes = measurableAxes(image.shape);
  const shape = samples.positions.map(({ length }) => length);
  const unitBall = ballPoints(axes, shape.length);
  const width = min(axes, (axis) => widthsPx[axis] * pixelSize(image)[axis]) ?? 1;
  const functions = new WeakMap<PsfModel, { psf: PsfFunction; images: WeakMap<Ball, Float32Array> }>();
  const residualOf = ({ psf, balls }: Scene): Float32Array => {
    const known = functions.get(psf) ?? { psf: new PsfFunction(psf, true), images: new WeakMap() };
    functions.set(psf, known);
    const columns = balls.map((ball) => {
      const radii = pixelSize(image).map((step) => (width * Math.sqrt(ball.size)) / step);
      const points = unitBall.map((point) => point.map((part, axis) => ball.centre[axis] + part * radii[axis]));
      const column =
        known.images.get(ball) ?? removeOffsets(ballImage(known.psf, psf, points, samples), shape, samples.lineAxes);
      known.images.set(ball, column);
      return column;
    });
    const heights = solveSymmetric(
      columns.map((a) => columns.map((b) => dot(a, b))),
      columns.map((a) => dot(a, samples.values)),
    );
    const residual = samples.values.slice();
    columns.forEach((column, nth) => {
      for (let i = 0; i < residual.length; i++) residual[i] -= heights[nth] * column[i];
    });
    return residual;
  };
  const ofPsf = [...freeWidths(image.shape), ...shapeParameters(start.psf, image.shape)].map(
    ({ get, set, ...limits }, nth): Parameter<Scene> => ({
      ...limits,
      // A Moffat function may fall off as slowly as the Langevin PSF does.
      ...(start.psf.family === 'gaussian' && nth === axes.length && { max: 2 }),
      get: ({ psf }) => get(psf),
      set: (scene, value) => ({ ...scene, psf: set(scene.psf, value) }),
    }),
  );
  const ofBalls = start.balls.flatMap(({ centre }, nth): Parameter<Scene>[] => {
    const change = (scene: Scene, changes: Partial<Ball>): Scene => ({
      ...scene,
      balls: scene.balls.with(nth, { ...scene.balls[nth], ...changes }),
    });
    return [
      {
        min: 0,
        max: 15,
        get: ({ balls }) => 5 * balls[nth].size,
        set: (scene, value) => change(scene, { size: value / 5 }),
      },
      ...axes.map((axis): Parameter<Scene> => ({
        min: centre[axis] / widthsPx[axis] - 0.5,
        max: centre[axis] / widthsPx[axis] + 0.5,
        get: ({ balls }) => balls[nth].centre[axis] / widthsPx[axis],
        set: (scene, value) => change(scene, { centre: scene.balls[nth].centre.with(axis, value * widthsPx[axis]) }),
      })),
    ];
  });
  return fitGaussNewton(
    {
      parameters: [...ofPsf, ...ofBalls],
      residualOf,
      weigh: (residual) => residual,
    },
    start,
    steps,
  );
}

import { cumsum, max, min, range } from 'd3-array';
import { type Grid, indexOf, measurableAxes, pixelCount, pixelSize, positionOf } from '../../image/image.ts';
import { inThreeAxes } from '../../image/place.ts';
import { centroid, dotProduct, unit } from '../../image/vector.ts';
import { baselineRemover } from '../../noise/baselines.ts';
import type { Correlation } from '../../noise/model.ts';
import { type Fit, fitGaussNewton, type Parameter, partParameter } from '../../numerics/gauss-newton.ts';
import { fitColumns } from '../../numerics/linear.ts';
import { type BinnedScan, toScanIndex, toWorkingPoint } from '../../band/binned-scan.ts';
import { candidateModels, withEitherLag, withFwhm, withTwoCores } from '../fit/candidates.ts';
import { freeWidths, shapeParameters } from '../fit/parameters.ts';
import { PsfFunction } from '../function.ts';
import type { PsfModel } from '../model.ts';

// A standard is a ball of tracer, of a size that is not known, and a point source is a ball of no size. Their places and
// sizes are fitted together with the PSF's formula.

const MOST_PLACES = { plane: 2500, volume: 9000 };
const STEPS = { screening: 5, final: 20 };
/** This many kinds of PSF are fitted to the end. */
const SHORTLIST_COUNT = 3;
/** While the kinds are screened, a ball below this size stands as a point. */
const MAX_POINT_SIZE = 0.2;

/** A scan of small sources. */
export interface SourceScan {
  readonly grid: Grid;
  readonly binned: BinnedScan;
  /** On the scan's own pixels. */
  readonly noise: Correlation;
  readonly baselineAxes: readonly number[];
  /** About how wide its narrowest source is, in the scan's pixels. */
  readonly widthsPx: readonly number[];
}

export interface Ball {
  /** In the scan's pixels. */
  readonly centre: readonly number[];
  /** The square of its radius over the narrowest source's width, in which the image is nearly linear. Null for a point. */
  readonly size: number | null;
}

export interface Scene {
  readonly psf: PsfModel;
  readonly balls: readonly Ball[];
}

/** Along each axis, in the scan's pixels. */
type Positions = readonly (readonly number[])[];

/** A scan on a lattice that is dense near its sources. */
interface Samples {
  readonly positions: Positions;
  /** Without their baselines. */
  readonly values: Float32Array;
  readonly removeBaselines: (values: Float32Array) => Float32Array;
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
  const shells = shellsIn(axes.length);
  const power = 2 / Math.max(1, axes.length) + 1;
  const ends = [0, ...cumsum(shells, ({ length }) => length / shells.flat().length)];
  return shells.flatMap((directions, nth) => {
    const radius = Math.sqrt((ends[nth + 1] ** power - ends[nth] ** power) / power / (ends[nth + 1] - ends[nth]));
    return directions.map((direction) =>
      range(dimensions).map((axis) => radius * (direction[axes.indexOf(axis)] ?? 0)),
    );
  });
}

/** Beyond this many radii, a ball looks like a point. */
const POINT_LIKE_RADII = 5;

function ballImage(
  psf: PsfFunction,
  { scalePx, driveAxis }: PsfModel,
  points: readonly (readonly number[])[],
  positions: Positions,
): Float32Array {
  const scales = inThreeAxes(scalePx, 1);
  const centre = inThreeAxes(centroid(points), 0);
  const offsets = Float64Array.from(
    points.flatMap((point) => inThreeAxes(point, 0).map((at, axis) => (at - centre[axis]) / scales[axis])),
  );
  const nearSquared = (POINT_LIKE_RADII * (max(offsets) ?? 0) + 3) ** 2;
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
        image[index] = total / points.length;
      }
  return image;
}

/** The radius of a ball of this size, in the pixels of each axis. */
export function ballRadiiPx({ grid, widthsPx }: SourceScan, size: number): number[] {
  const steps = pixelSize(grid);
  const width = min(measurableAxes(grid.shape), (axis) => widthsPx[axis] * steps[axis]) ?? 1;
  return steps.map((step) => (width * Math.sqrt(size)) / step);
}

/** The function from a ball to its image under a formula, at these positions and for a height of one. */
export function ballImager(scan: SourceScan, psf: PsfModel, positions: Positions): (ball: Ball) => Float32Array {
  const { shape } = scan.grid;
  const unitBall = ballPoints(measurableAxes(shape), shape.length);
  const formula = new PsfFunction(psf, true);
  return ({ centre, size }) => {
    if (size === null) return ballImage(formula, psf, [centre], positions);
    const radii = ballRadiiPx(scan, size);
    const points = unitBall.map((point) => point.map((part, axis) => centre[axis] + part * radii[axis]));
    return ballImage(formula, psf, points, positions);
  };
}

function samplesOf({ binned, baselineAxes, widthsPx }: SourceScan, balls: readonly Ball[]): Samples {
  const centres = balls.map(({ centre }) => toWorkingPoint(centre, binned));
  const indicesAt = (coarseness: number): number[][] =>
    binned.shape.map((length, axis) => {
      const indices = [];
      for (let index = 0; index < length;) {
        indices.push(index);
        const distance = min(centres, (centre) => Math.abs(centre[axis] - index)) ?? 0;
        index += Math.max(1, Math.floor(coarseness * (distance + widthsPx[axis] / binned.binning[axis])));
      }
      return indices;
    });
  const mostPlaces = MOST_PLACES[binned.shape.length === 3 ? 'volume' : 'plane'];
  let coarseness = 0.05;
  while (pixelCount(indicesAt(coarseness).map(({ length }) => length)) > mostPlaces) coarseness *= 1.1;
  const indices = indicesAt(coarseness);
  const shape = indices.map(({ length }) => length);
  const data = Float32Array.from({ length: pixelCount(shape) }, (_, nth) => {
    const position = positionOf(nth, shape).map((index, axis) => indices[axis][index]);
    return binned.data[indexOf(position, binned.shape)];
  });
  const positions = indices.map((list, axis) => list.map((index) => toScanIndex(index, binned.binning[axis])));
  const removeBaselines = baselineRemover({ data, shape }, baselineAxes, positions);
  return { positions, values: removeBaselines(data.slice()), removeBaselines };
}

/** All that a fit of small objects may change in a PSF's formula. */
export function psfParameters<S extends { readonly psf: PsfModel }>(
  shape: readonly number[],
  start: PsfModel,
): Parameter<S>[] {
  const widths = freeWidths(shape);
  const isMoffat = start.family === 'gaussian' && start.wideRatio === undefined;
  return [...widths, ...shapeParameters(start, shape)].map((parameter, nth) =>
    partParameter<S, PsfModel>(
      // A Moffat function may fall off as slowly as the Langevin PSF does.
      isMoffat && nth === widths.length ? { ...parameter, max: 2 } : parameter,
      ({ psf }) => psf,
      (scene, psf) => ({ ...scene, psf }),
    ),
  );
}

function ballParameters({ grid, widthsPx }: SourceScan, { centre, size }: Ball, nth: number): Parameter<Scene>[] {
  const change = (scene: Scene, changes: Partial<Ball>): Scene => ({
    ...scene,
    balls: scene.balls.with(nth, { ...scene.balls[nth], ...changes }),
  });
  const ofSize: Parameter<Scene> = {
    min: 0,
    max: 15,
    get: ({ balls }) => 5 * (balls[nth].size ?? 0),
    set: (scene, value) => change(scene, { size: value / 5 }),
  };
  const ofCentre = measurableAxes(grid.shape).map((axis): Parameter<Scene> => ({
    min: (2 * centre[axis]) / widthsPx[axis] - 1,
    max: (2 * centre[axis]) / widthsPx[axis] + 1,
    get: ({ balls }) => (2 * balls[nth].centre[axis]) / widthsPx[axis],
    set: (scene, value) => change(scene, { centre: scene.balls[nth].centre.with(axis, (value * widthsPx[axis]) / 2) }),
  }));
  return size === null ? ofCentre : [ofSize, ...ofCentre];
}

function fitScene(scan: SourceScan, samples: Samples, start: Scene, steps: number, fitsPsf = true): Fit<Scene> {
  // Most steps change one ball, so the images of the others are kept.
  const known = new WeakMap<PsfModel, { imageOf: (ball: Ball) => Float32Array; images: WeakMap<Ball, Float32Array> }>();
  const residualOf = ({ psf, balls }: Scene): Float32Array => {
    const own = known.get(psf) ?? { imageOf: ballImager(scan, psf, samples.positions), images: new WeakMap() };
    known.set(psf, own);
    const columns = balls.map((ball) => {
      const column = own.images.get(ball) ?? samples.removeBaselines(own.imageOf(ball));
      own.images.set(ball, column);
      return column;
    });
    return fitColumns(columns, samples.values).residual;
  };
  const parameters = [
    ...(fitsPsf ? psfParameters<Scene>(scan.grid.shape, start.psf) : []),
    ...start.balls.flatMap((ball, nth) => ballParameters(scan, ball, nth)),
  ];
  return fitGaussNewton({ parameters, residualOf, weigh: (residual) => residual }, start, steps);
}

const bestFirst = (fits: readonly Fit<Scene>[]): Scene[] =>
  fits.toSorted((a, b) => a.misfit - b.misfit).map(({ model }) => model);

/** Fits each of these scenes to the end. The best comes first. */
export function refitScenes(scan: SourceScan, scenes: readonly Scene[]): Scene[] {
  const samples = samplesOf(scan, scenes[0].balls);
  return bestFirst(scenes.map((scene) => fitScene(scan, samples, scene, STEPS.final)));
}

/** Fits the balls under a PSF that is known. */
export function fitBalls(scan: SourceScan, start: Scene): readonly Ball[] {
  return fitScene(scan, samplesOf(scan, start.balls), start, STEPS.final, false).model.balls;
}

/** Tries every kind of formula from this width, and gives the few that fit best. */
export function fitEveryKind(scan: SourceScan, balls: readonly Ball[], fwhmPx: readonly number[]): Scene[] {
  const withSpread = (model: PsfModel): PsfModel =>
    model.family === 'gaussian' ? withFwhm({ ...model, spread: 0.5 }, fwhmPx) : model;
  const kinds = candidateModels(scan.grid, fwhmPx)
    .flatMap((model) => [withSpread(model), ...(model.equalisation ? [] : [withTwoCores(model)])])
    .flatMap(withEitherLag);
  const samples = samplesOf(scan, balls);
  // A point costs a twentieth of a ball, and tells the kinds apart as well where the ball is small.
  const points = balls.map((ball) => ((ball.size ?? 0) < MAX_POINT_SIZE ? { ...ball, size: null } : ball));
  const screened = bestFirst(kinds.map((psf) => fitScene(scan, samples, { psf, balls: points }, STEPS.screening)));
  const shortlist = screened.slice(0, SHORTLIST_COUNT).map((scene) => ({
    psf: scene.psf,
    balls: scene.balls.map(({ centre, size }, nth) => ({ centre, size: size ?? balls[nth].size })),
  }));
  return refitScenes(scan, shortlist);
}

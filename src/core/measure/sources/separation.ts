import { range } from 'd3-array';
import { type Engine, withWorkspace, type Workspace } from '../../engine/engine.ts';
import { type Image, statisticsOf, withData } from '../../image/image.ts';
import { mapAxis, type Raster } from '../../image/resample.ts';
import { scaleBy } from '../../image/scale.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { type NoiseModel, sdOfMean } from '../../noise/model.ts';
import { Admm } from '../../psf/fit/admm.ts';
import { toWorkingPoint } from '../../band/binned-scan.ts';
import { gridFor, narrowestOnEveryAxis, type Sampling } from '../../band/grids.ts';
import type { Prior } from '../../psf/fit/prior.ts';
import { modelErrorFrom, passesFor, priorOn, USUAL_MODEL_ERROR } from '../../psf/fit/stages.ts';
import {
  blurOn,
  createWorkingGrid,
  kernelOn,
  signalNormOf,
  transferOn,
  unitEnergyGain,
  type WorkingGrid,
} from '../../psf/fit/working-grid.ts';
import { PsfFunction, psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import { type Segmentation, segmentSources, withLumpsJoined } from './segment.ts';

// The scan is the tracer blurred by a known PSF, whose tails hold much of the signal. So the tracer of all sources is
// solved for at once: first everywhere with a penalty, to find the sources, and then within those alone and without one.
// The constants were chosen with `npm run bench -- iron`.

export const SOURCE_SAMPLING: Sampling = { perFwhm: 4, leastPerFwhm: 2.5, pixels: 40_000 };
/** An axis must be this many PSF widths long for its lines' baselines to be told from the tracer. */
const WIDTHS_FOR_BASELINES = 5;
/** The model error that even a PSF from standards is taken to have. */
const LEAST_MODEL_ERROR = 0.003;
const FINDING = { rounds: 6, steps: 10, totalVariation: 0.05 };
/** With no penalty, the model error sets only the solver's pace. This one settles the sums soonest. */
const WITHIN = { steps: 120, modelError: 0.03 };
/** The solver's steps in one `solve`, and in finding a scan's sources. */
export const SOLVE_STEP_COUNT = WITHIN.steps;
export const SEPARATION_STEP_COUNT = 2 * FINDING.rounds * FINDING.steps + SOLVE_STEP_COUNT;
/** A source that nobody marked is fitted if its peak would stand this many SDs above the noise, and above this share of the scan's. */
const SIGNIFICANT_SDS = 4;
const FAINTEST_SHARE = 0.004;
/**
 * A wide PSF and a small standard look like a narrow one and a large standard. Only a PSF that is too wide misreads a
 * sample, so its core is narrowed by a standard deviation of this share of its width. That leaves every sum as it is.
 */
const NARROWING = 0.2;

/** A scan's sources. Tracer is in units of signal: the height that it would give if it all lay in one point. */
export interface Separation extends Segmentation {
  /** It holds the scan in units of `scale`. */
  readonly grid: WorkingGrid;
  readonly scale: number;
  readonly tracer: Float32Array;
  blur(tracer: Float32Array): Float32Array;
  /** The non-negative tracer within the same sources that fits another scan on this grid. */
  solve(scan: Float32Array, steps?: number): Float32Array;
}

/**
 * The scan's noise. Two scans may have been summed, so the lines along every long axis get baselines of their own. The
 * exceptions are `openAxes`, along which tracer is known to run from border to border.
 */
export function noiseForSources(image: Image, fwhmPx: readonly number[], openAxes: readonly number[] = []): NoiseModel {
  const noise = estimateNoise(image);
  const crossAxes = range(image.shape.length).filter(
    (axis) => !openAxes.includes(axis) && image.shape[axis] >= Math.max(8, WIDTHS_FOR_BASELINES * fwhmPx[axis]),
  );
  return { ...noise, drift: { ...noise.drift, crossAxes } };
}

/** The PSF over the padded grid, with a narrowed core, and scaled so that its formula is one at its centre. */
function narrowedKernel(grid: WorkingGrid, psf: PsfModel, widthsPx: readonly number[]): Float32Array {
  const data = scaleBy(kernelOn(grid, psf), 1 / new PsfFunction(psf).at(0, 0));
  return widthsPx.reduce(
    (raster: Raster, width, axis) => {
      const variance = (NARROWING * width) ** 2;
      const length = grid.padded[axis];
      return mapAxis(raster, axis, length, (index) =>
        index === 0 || index === length - 1
          ? { first: index, weights: [1] }
          : { first: index - 1, weights: [-variance / 2, 1 + variance, -variance / 2] },
      );
    },
    { data, shape: grid.padded },
  ).data;
}

function findingPrior(grid: WorkingGrid, modelError: number): Prior {
  return { ...priorOn(grid, passesFor(modelError).refining), totalVariation: FINDING.totalVariation };
}

/** The least tracer that explains the scan to within its model error, which is measured from what a first fit leaves. */
function findTracer(grid: WorkingGrid, psf: PsfModel, kernel: Float32Array, onStep: () => void): Float32Array {
  const fit = (modelError: number): Admm => {
    const solver = new Admm(grid, findingPrior(grid, modelError), psf, null, kernel);
    for (let round = 0; round < FINDING.rounds; round++) solver.run([], FINDING.steps, onStep);
    return solver;
  };
  const deficit = fit(USUAL_MODEL_ERROR / 2).largestDeficit() / signalNormOf(grid);
  return fit(Math.max(modelErrorFrom(deficit) || 0, LEAST_MODEL_ERROR)).tracer().data;
}

function separate(
  workspace: Workspace,
  image: Image,
  psf: PsfModel,
  points: readonly (readonly number[])[],
  onStep: () => void,
  openAxes: readonly number[],
): Separation {
  const fwhmPx = psfFwhmPx(psf);
  const { min, max } = statisticsOf(image.data);
  const scale = max - min || 1;
  const scan = withData(image, scaleBy(image.data.slice(), 1 / scale));
  const noise = noiseForSources(scan, fwhmPx, openAxes);
  const narrowestPx = narrowestOnEveryAxis(fwhmPx, scan);
  const grid = createWorkingGrid(workspace, scan, noise, gridFor(scan.shape, narrowestPx, SOURCE_SAMPLING));
  const widthsPx = narrowestPx.map((width, axis) => width / grid.binning[axis]);
  const kernel = narrowedKernel(grid, psf, widthsPx);
  const transfer = transferOn(grid, kernel);
  // The solver counts tracer in units that give a signal of unit energy.
  const gain = unitEnergyGain(grid, kernel);

  const first = findTracer(grid, psf, kernel, onStep);
  const block = fwhmPx.map((width, axis) => Math.min(image.shape[axis], Math.max(1, Math.round(width))));
  const found = segmentSources(
    scaleBy(first.slice(), gain),
    { shape: grid.shape, fwhmPx: widthsPx },
    points.map((point) => toWorkingPoint(point, grid)),
    Math.max(SIGNIFICANT_SDS * sdOfMean(noise, block), FAINTEST_SHARE),
  );
  const support = new Set([...found.marked.map(({ pixels }) => pixels), ...found.others].flat());
  const prior = { ...findingPrior(grid, WITHIN.modelError), totalVariation: 1e-6, support };
  const solver = new Admm(grid, prior, psf, first, kernel);
  const solve = (values: Float32Array, steps = WITHIN.steps): Float32Array => {
    solver.replaceScan(values);
    solver.run([], steps, onStep);
    return scaleBy(solver.tracer().data, gain);
  };
  const tracer = solve(grid.data);
  return {
    ...withLumpsJoined(found, tracer, { shape: grid.shape, fwhmPx: widthsPx }),
    grid,
    scale,
    tracer,
    solve,
    blur: (values) => scaleBy(blurOn(grid, values, transfer), 1 / gain),
  };
}

/**
 * Finds the sources of an image, and their tracer. `use` must be done with them when it returns.
 * `onStep` follows each step of the solver, those that `use` takes included.
 */
export function withSeparation<T>(
  engine: Engine,
  image: Image,
  psf: PsfModel,
  points: readonly (readonly number[])[],
  onStep: () => void,
  use: (separation: Separation) => T,
  openAxes: readonly number[] = [],
): T {
  return withWorkspace(engine, (workspace) => use(separate(workspace, image, psf, points, onStep, openAxes)));
}

/** The tracer in these pixels alone. */
export function only(tracer: Float32Array, pixels: readonly number[]): Float32Array {
  const part = new Float32Array(tracer.length);
  for (const pixel of pixels) part[pixel] = tracer[pixel];
  return part;
}

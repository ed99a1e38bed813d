import { withWorkspace, type Engine } from '../../engine/engine.ts';
import { statisticsOf, type Image } from '../../image.ts';
import { psfFwhmPx, type PsfModel } from '../../psf/model.ts';
import { fwhmOnLevel, plainBlur, scaled, T, type Blur, type Freedom } from './blur.ts';
import { candidateModels, measurableAxes, withFwhm } from './candidates.ts';
import { dot, withoutDrift } from './drift.ts';
import { evenGrid, gridFor } from './grids.ts';
import { createLevel, type Level } from './level.ts';
import type { Noise } from './noise.ts';
import { resample, type Raster } from './resample.ts';
import { Solver, type Prior } from './solver.ts';

export interface Estimate {
  readonly blur: Blur;
  readonly tracer: Raster;
  /** The root mean square of what the fit leaves over, as a multiple of the noise. */
  readonly misfitOverNoise: number;
  /** The same beyond the noise, as a share of the signal's. */
  readonly unexplained: number;
  /** Whether the widths are in the ratio that the known gradients give. */
  readonly tied: boolean;
}

export interface Search {
  readonly engine: Engine;
  readonly scan: Image;
  readonly noise: Noise;
  /** For a drive axis, the PSF's scale in pixels per millitesla of saturation field. Null if that is unknown. */
  readonly scalesPerMt: ((driveAxis: number) => number[][]) | null;
  readonly onStep: () => void;
}

const STEPS_PER_ROUND = 6;

function noiseFloor(level: Level, share: number): number {
  const { min, max } = statisticsOf(level.data);
  return Math.max(level.sigma, share * (max - min));
}

function estimateOf(solver: Solver, tied: boolean): Estimate {
  const { data, shape, drift, sigma } = solver.level;
  const misfit = solver.misfit();
  const signal = dot(withoutDrift(data, shape, drift), data) / data.length;
  return {
    blur: solver.blur,
    tracer: { data: solver.tracer(), shape },
    misfitOverNoise: Math.sqrt(misfit) / sigma,
    unexplained: Math.sqrt(Math.max(misfit - sigma ** 2, 0) / signal),
    tied,
  };
}

function screen(search: Search, shape: readonly number[], startFwhmPx: number[] | null): Estimate {
  return withWorkspace(search.engine, (workspace) => {
    const level = createLevel(workspace, search.scan, search.noise, shape);
    const prior: Prior = {
      sigma: noiseFloor(level, T.sfl ?? 0.003),
      sparsity: T.ssp ?? 0.5,
      flatness: T.stv ?? 0.5,
      tracerAbove: Infinity,
      edgeAbove: Infinity,
    };
    const freedoms = measurableAxes(shape).map((axis) => [axis]);
    const fwhmPx = startFwhmPx ?? level.binning.map((binning) => 2.5 * binning);
    const fits = candidateModels(search.scan, fwhmPx).map((model) => {
      const solver = new Solver(level, plainBlur(model), null);
      for (let round = 0; round < (T.sr ?? 6); round++)
        solver.run(prior, round === 0 ? [] : freedoms, STEPS_PER_ROUND, search.onStep);
      return { cost: solver.cost(prior), estimate: estimateOf(solver, false) };
    });
    if (T.log)
      console.log(
        '  ',
        shape.join('x'),
        fits.map((f) => f.cost.toFixed(0) + ':' + psfFwhmPx(f.estimate.blur.model).map((w) => w.toFixed(1))).join('  '),
      );
    return fits.reduce((best, fit) => (fit.cost < best.cost ? fit : best)).estimate;
  });
}

function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

function tiedToGradients(search: Search, model: PsfModel): PsfModel | null {
  if (!search.scalesPerMt || model.family === 'gaussian') return null;
  const axes = measurableAxes(search.scan.shape);
  for (const scales of search.scalesPerMt(model.driveAxis)) {
    const fields = axes.map((axis) => model.scalePx[axis] / scales[axis]);
    if (Math.max(...fields) / Math.min(...fields) > 1.6) continue;
    return { ...model, scalePx: scales.map((scale) => scale * geometricMean(fields)) };
  }
  return null;
}

function refine(search: Search, rough: Estimate): Estimate {
  const { scan } = search;
  const tied = tiedToGradients(search, rough.blur.model);
  const model = tied ?? rough.blur.model;
  const shape = gridFor(scan.shape, psfFwhmPx(model), {
    perFwhm: T.rpf ?? 4,
    leastPerFwhm: 2.5,
    pixels: T.rpx ?? 10_000,
  });
  return withWorkspace(search.engine, (workspace) => {
    const level = createLevel(workspace, scan, search.noise, shape);
    const prior: Prior = {
      sigma: noiseFloor(level, T.rfl ?? 0.002),
      sparsity: T.rsp ?? 1,
      flatness: T.rtv ?? 1,
      tracerAbove: T.rta ?? 0.05,
      edgeAbove: T.rea ?? 0.2,
    };
    const freedoms: Freedom[] = tied ? [[...shape.keys()]] : measurableAxes(shape).map((axis) => [axis]);
    if (model.family !== 'gaussian') freedoms.push(...(T.extra ?? []));
    const solver = new Solver(level, plainBlur(model), resample(rough.tracer, shape));
    for (let round = 0; round < (T.rr ?? 10); round++)
      solver.run(prior, round === 0 ? [] : freedoms, STEPS_PER_ROUND, search.onStep);
    return estimateOf(solver, tied !== null);
  });
}

export function findBlur(search: Search): Estimate {
  const { shape } = search.scan;
  let rough = screen(search, evenGrid(shape, shape.length === 3 ? 8000 : 3000), null);
  for (let pass = 0; pass < 2; pass++) {
    const fwhmPx = psfFwhmPx(rough.blur.model);
    const coarse = rough.tracer.shape;
    if (!shape.some((length, axis) => coarse[axis] < length && (fwhmPx[axis] * coarse[axis]) / length < 1.6)) break;
    rough = screen(search, gridFor(shape, fwhmPx, { perFwhm: 2.5, leastPerFwhm: 2.5, pixels: 0 }), fwhmPx);
  }
  return refine(search, rough);
}

import { deviation, range, sum } from 'd3-array';
import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { createImage, type Image, positionOf, statisticsOf } from '../../image/image.ts';
import { drawNoise } from '../../noise/draw.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { sdOfMean } from '../../noise/model.ts';
import { dot } from '../../numerics/linear.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import { ScanModel } from './non-negative.ts';
import { type Segmentation, segmentSources } from './segment.ts';
import { onWorkingGrid, toWorkingIndex, type WorkingGrid, workingGridFor } from './working-grid.ts';

// The scan is the tracer blurred by a known PSF, whose tails hold much of the signal. So the tracer of all sources is
// solved for at once, and each source's is summed. That sum depends on neither its size nor its neighbours.

const STEPS = { everywhere: 200, within: 200, again: 60 };
const NOISE_DRAWS = 12;
/** A source that nobody marked is fitted if its peak would stand this many SDs above the noise, and above this share of the scan's. */
const [SIGNIFICANT, FAINTEST] = [4, 0.004];
/** No PSF is exact. These shares of the neighbours' tails, and of all the scan's tracer, may be left on a source. */
const [TAIL_ERROR, STRAY] = [0.05, 0.001];

/** One source in one frame. Signals are the height that all its tracer would give if it lay in one point. */
export interface SourceSignal {
  readonly signal: number;
  /** The spread that repeated scans would show, with an allowance for what the other sources leave here. */
  readonly blankSd: number;
  /** What the fit leaves unexplained here beyond the noise, as a share of the scan's values here. */
  readonly misfit: number;
}

interface Separation extends Segmentation {
  readonly grid: WorkingGrid;
  readonly model: ScanModel;
  /** On the working grid, in units of `scale`. */
  readonly scan: Float32Array;
  readonly scale: number;
  readonly tracer: Float32Array;
  readonly solve: ReturnType<ScanModel['solverWithin']>;
}

/** Finds the sources of an image, and their tracer. `use` must be done with them when it returns. */
export function withSeparation<T>(
  engine: Engine,
  image: Image,
  psf: PsfModel,
  points: readonly (readonly number[])[],
  use: (separation: Separation) => T,
): T {
  const fwhmPx = psfFwhmPx(psf);
  const grid = workingGridFor(image.shape, fwhmPx);
  const span = statisticsOf(image.data);
  const scale = span.max - span.min || 1;
  const scan = onWorkingGrid(image, grid).data.map((value) => value / scale);
  const block = fwhmPx.map((width, axis) => Math.min(image.shape[axis], Math.max(1, Math.round(width))));
  const leastSum = Math.max((SIGNIFICANT * sdOfMean(estimateNoise(image), block)) / scale, FAINTEST);
  return withWorkspace(engine, (workspace) => {
    const model = new ScanModel(workspace, psf, grid);
    // Tracer that is even along a whole line looks like that line's offset. The penalty keeps it out.
    const first = model.solverWithin(range(scan.length))(
      scan,
      new Float32Array(scan.length),
      STEPS.everywhere,
      model.penaltyFor(leastSum),
    );
    const found = segmentSources(
      first,
      grid,
      points.map((point) => toWorkingIndex(point, grid)),
      leastSum,
    );
    const solve = model.solverWithin([...found.marked.map(({ pixels }) => pixels), ...found.others].flat());
    return use({ ...found, grid, model, scan, scale, solve, tracer: solve(scan, first, STEPS.within) });
  });
}

export function only(tracer: Float32Array, pixels: readonly number[]): Float32Array {
  const part = new Float32Array(tracer.length);
  for (const pixel of pixels) part[pixel] = tracer[pixel];
  return part;
}

export interface SourceFit {
  /** The working pixels that were summed. */
  readonly pixels: readonly number[];
  readonly workingShape: readonly number[];
  /** The other points that it could not be told from. */
  readonly touching: readonly number[];
  /** Some of its tracer lies on the border, so more may lie beyond. */
  readonly isAtBorder: boolean;
  readonly isOnRim: boolean;
  readonly frames: readonly SourceSignal[];
}

export function meanFrame(frames: readonly Image[]): Image {
  if (frames.length === 1) return frames[0];
  const data = new Float32Array(frames[0].data.length);
  for (const frame of frames) frame.data.forEach((value, i) => (data[i] += value / frames.length));
  return { ...frames[0], data };
}

/** The signal of the source at each point, in each frame. A series' sources are found on its mean frame. */
export function fitSources(
  engine: Engine,
  frames: readonly Image[],
  psf: PsfModel,
  points: readonly (readonly number[])[],
): SourceFit[] {
  return withSeparation(engine, meanFrame(frames), psf, points, ({ grid, model, scale, tracer, solve, marked }) => {
    const working = (data: Float32Array): Float32Array =>
      onWorkingGrid({ data, shape: frames[0].shape }, grid).data.map((value) => value / scale);
    const sumsOf = (values: Float32Array): number[] =>
      marked.map(({ pixels }) => sum(pixels, (pixel) => values[pixel]));
    const solutions = frames.map(({ data }) => {
      const scan = working(data);
      const solved = frames.length === 1 ? tracer : solve(scan, tracer, STEPS.within);
      return {
        blurred: model.blur(solved),
        residual: model.residual(scan, solved),
        sums: sumsOf(solved),
        total: sum(solved),
      };
    });
    // The sources' wide tails could pass for noise, so it is estimated from what they leave.
    const noise = estimateNoise(
      createImage(solutions[frames.length >> 1].residual, grid.shape, { driveAxis: frames[0].driveAxis }),
    );
    const clean = model.blur(tracer);
    const draws = range(NOISE_DRAWS).map((seed) => drawNoise(noise, grid.shape, seed));
    const drawn = draws.map((draw) =>
      sumsOf(
        solve(
          clean.map((value, i) => value + draw[i]),
          tracer,
          STEPS.again,
        ),
      ),
    );
    const noisePower = dot(draws[0], draws[0]) / draws[0].length;
    // Each source's own image for a signal of one. An empty one is spread evenly.
    const raised = tracer.map((value) => value + 1e-12);
    const images = marked.map(({ pixels }) => {
      const own = only(raised, pixels);
      const total = sum(own) || 1;
      return model.blur(own.map((value) => value / total));
    });
    // The bound at zero hides an empty source's noise, which is at least that of fitting its height alone.
    const noiseSds = images.map((image, nth) => {
      const own = model.residual(image, new Float32Array(image.length));
      const linearSd = Math.sqrt(sum(draws, (draw) => dot(own, draw) ** 2) / NOISE_DRAWS) / (dot(own, own) || 1);
      return Math.max(deviation(drawn, (each) => each[nth]) ?? 0, linearSd);
    });
    const byFrame = solutions.map(({ blurred, residual, sums, total }) => {
      return marked.map(({ pixels }, nth): SourceSignal => {
        const over = (value: (pixel: number) => number): number => sum(pixels, value) / (pixels.length || 1);
        const response = over((pixel) => images[nth][pixel]) || 1;
        const excess = Math.max(0, over((pixel) => residual[pixel] ** 2) - 4 * noisePower);
        const spill = Math.max(0, over((pixel) => blurred[pixel]) / response - sums[nth]);
        return {
          signal: scale * sums[nth],
          blankSd: scale * Math.hypot(noiseSds[nth], TAIL_ERROR * spill, STRAY * total),
          misfit: Math.sqrt(excess / (over((pixel) => blurred[pixel] ** 2) + 100 * noisePower || 1)),
        };
      });
    });
    const isOnBorder = (pixel: number): boolean =>
      positionOf(pixel, grid.shape).some(
        (index, axis) => grid.shape[axis] > 3 && (index === 0 || index === grid.shape[axis] - 1),
      );
    const totals = sumsOf(tracer);
    return marked.map(({ pixels, touching, isOnRim }, nth) => ({
      pixels,
      touching,
      isOnRim,
      workingShape: grid.shape,
      isAtBorder: sum(pixels.filter(isOnBorder), (pixel) => tracer[pixel]) > 0.05 * totals[nth],
      frames: byFrame.map((signals) => signals[nth]),
    }));
  });
}

import { deviation, max, range, sum } from 'd3-array';
import { binScan } from '../../band/binned-scan.ts';
import type { Engine } from '../../engine/engine.ts';
import { createImage, type Image, positionOf } from '../../image/image.ts';
import { withMaskOf } from '../../image/left-out.ts';
import { scaleBy } from '../../image/scale.ts';
import { drawNoise } from '../../noise/draw.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { difference, dot } from '../../numerics/linear.ts';
import { countSteps, type OnProgress } from '../../progress.ts';
import type { PsfModel } from '../../psf/model.ts';
import { only, type Separation, SEPARATION_STEP_COUNT, SOLVE_STEP_COUNT, withSeparation } from './separation.ts';

// Each source's tracer is summed. That sum depends on neither its size nor its neighbours.

const NOISE_DRAWS = 12;
const STEPS_PER_DRAW = 20;
/** No PSF is exact. These shares of the neighbours' tails, and of all the scan's tracer, may be left on a source. */
const TAIL_ERROR = 0.05;
const STRAY_SHARE = 0.001;

/** One source in one frame. Signals are the height that all its tracer would give if it lay in one point. */
export interface SourceSignal {
  readonly signal: number;
  /** The spread that repeated scans would show, with an allowance for what the other sources leave here. */
  readonly blankSd: number;
  /** What the fit leaves unexplained here beyond the noise, as a share of the scan's values here. */
  readonly misfit: number;
}

interface SourceFit {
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

export interface SourceFits {
  /** One for each point. */
  readonly marked: readonly SourceFit[];
  /** The signal of the brightest source that no point lies on, or zero. */
  readonly unmarkedSignal: number;
}

export function meanFrame(frames: readonly Image[]): Image {
  if (frames.length === 1) return frames[0];
  const data = new Float32Array(frames[0].data.length);
  for (const frame of frames) frame.data.forEach((value, i) => (data[i] += value / frames.length));
  return { ...frames[0], data: withMaskOf(frames[0].data, data) };
}

function sumsOf({ marked }: Separation, tracer: Float32Array): number[] {
  return marked.map(({ pixels }) => sum(pixels, (pixel) => tracer[pixel]));
}

/** Each marked source's own image for a signal of one. An empty source is spread evenly. */
function unitImages({ marked, tracer, blur }: Separation): Float32Array[] {
  const raised = tracer.map((value) => value + 1e-12);
  return marked.map(({ pixels }) => {
    const own = only(raised, pixels);
    return blur(scaleBy(own, 1 / (sum(own) || 1)));
  });
}

/** Each source's spread over these draws of the noise. */
function noiseSds(separation: Separation, images: readonly Float32Array[], draws: readonly Float32Array[]): number[] {
  const { grid, tracer, blur, solve } = separation;
  const clean = blur(tracer);
  const drawn = draws.map((draw) => sumsOf(separation, solve(difference(clean, draw), STEPS_PER_DRAW)));
  // The bound at zero hides an empty source's noise, which is at least that of fitting its height alone.
  return images.map((image, nth) => {
    const weighted = grid.weigh(image);
    const linearSd =
      Math.sqrt(sum(draws, (draw) => dot(weighted, draw) ** 2) / draws.length) / (dot(weighted, image) || 1);
    return Math.max(deviation(drawn, (each) => each[nth]) ?? 0, linearSd);
  });
}

/** For each frame, each marked source's signal. */
function signalsOf(separation: Separation, frames: readonly Image[]): SourceSignal[][] {
  const { grid, scale, marked, blur, solve } = separation;
  const solutions = frames.map((frame) => {
    const scan = scaleBy(binScan(frame, grid.shape).data, 1 / scale);
    const tracer = frames.length === 1 ? separation.tracer : solve(scan);
    const blurred = blur(tracer);
    const residual = withMaskOf(grid.data, grid.withoutDrift(difference(scan, blurred)));
    return { blurred, residual, sums: sumsOf(separation, tracer), total: sum(tracer) };
  });
  // The sources' wide tails could pass for noise, so it is estimated from what they leave.
  const left = createImage(solutions[frames.length >> 1].residual, grid.shape, { driveAxis: frames[0].driveAxis });
  const noise = estimateNoise(left);
  const draws = range(NOISE_DRAWS).map((seed) => drawNoise(noise, grid.shape, seed));
  const noisePower = dot(draws[0], draws[0]) / draws[0].length;
  const images = unitImages(separation);
  const sds = noiseSds(separation, images, draws);
  return solutions.map(({ blurred, residual, sums, total }) =>
    marked.map(({ pixels }, nth): SourceSignal => {
      const over = (value: (pixel: number) => number): number => sum(pixels, value) / (pixels.length || 1);
      const response = over((pixel) => images[nth][pixel]) || 1;
      const excess = Math.max(0, over((pixel) => residual[pixel] ** 2) - 4 * noisePower);
      const spill = Math.max(0, over((pixel) => blurred[pixel]) / response - sums[nth]);
      return {
        signal: scale * sums[nth],
        blankSd: scale * Math.hypot(sds[nth], TAIL_ERROR * spill, STRAY_SHARE * total),
        misfit: Math.sqrt(excess / (over((pixel) => blurred[pixel] ** 2) + 100 * noisePower || 1)),
      };
    }),
  );
}

/** The signal of the source at each point, in each frame. A series' sources are found on its mean frame. */
export function fitSources(
  engine: Engine,
  frames: readonly Image[],
  psf: PsfModel,
  points: readonly (readonly number[])[],
  onProgress: OnProgress,
): SourceFits {
  const frameSteps = frames.length === 1 ? 0 : frames.length * SOLVE_STEP_COUNT;
  const onStep = countSteps(onProgress, SEPARATION_STEP_COUNT + frameSteps + NOISE_DRAWS * STEPS_PER_DRAW);
  return withSeparation(engine, meanFrame(frames), psf, points, onStep, (separation) => {
    const { grid, scale, tracer, marked, others } = separation;
    const { shape } = grid;
    const isOnBorder = (pixel: number): boolean =>
      positionOf(pixel, shape).some((index, axis) => shape[axis] > 3 && (index === 0 || index === shape[axis] - 1));
    const totals = sumsOf(separation, tracer);
    const byFrame = signalsOf(separation, frames);
    const unmarkedSignal = scale * (max(others, (pixels) => sum(pixels, (pixel) => tracer[pixel])) ?? 0);
    const fits = marked.map(({ pixels, touching, isOnRim }, nth) => ({
      pixels,
      touching,
      isOnRim,
      workingShape: shape,
      isAtBorder: sum(pixels.filter(isOnBorder), (pixel) => tracer[pixel]) > 0.05 * totals[nth],
      frames: byFrame.map((signals) => signals[nth]),
    }));
    return { marked: fits, unmarkedSignal };
  });
}

import { sum } from 'd3-array';
import { binScan } from '../../band/binned-scan.ts';
import { gridFor, type Sampling } from '../../band/grids.ts';
import type { Engine } from '../../engine/engine.ts';
import { type Image, withData } from '../../image/image.ts';
import { withMaskOf } from '../../image/left-out.ts';
import { resample } from '../../image/resample.ts';
import { scaleBy, toUnitPeak } from '../../image/scale.ts';
import { baselineAxesOf } from '../../noise/drift.ts';
import { difference } from '../../numerics/linear.ts';
import { countSteps, FINISHED, STARTED, type OnProgress, splitProgress } from '../../progress.ts';
import {
  type Ball,
  ballRadiiPx,
  fitBalls,
  fitEveryKind,
  refitScenes,
  type SourceScan,
} from '../../psf/given/ball-fit.ts';
import { fitDeparture, type FittedScan } from '../../psf/given/departure.ts';
import type { PsfModel } from '../../psf/model.ts';
import { findSourcePeaks, type SourcePeak, type SourcePeaks, widthOf } from './peaks.ts';
import { noiseForSources, only, SEPARATION_STEP_COUNT, withSeparation } from './separation.ts';

/** The grid of the fit, on which the departure is stored too. */
const SAMPLING: Sampling = { perFwhm: 7, leastPerFwhm: 3, pixels: 20_000 };
/** The first fit takes the brightest peaks, narrow or not, for balls. */
const MOST_BALLS = 6;
/** A standard shows the PSF if its ball's size is within this of the narrowest one's. */
const MOST_EXTRA_SIZE = 0.1;
/** Standards that share a scan each lie on the others' departure. This much of it may go to the wrong one. */
const AMBIGUOUS_SHARE = 0.7;

/** A scan, and the points of the standards in it. */
export interface StandardsScan {
  readonly image: Image;
  readonly points: readonly (readonly number[])[];
}

export interface StandardsPsf {
  readonly model: PsfModel;
  /** What its formula leaves of the standards beyond the noise, as a share of their signal. */
  readonly misfit: number;
  /** How far its errors may take a signal off, as one standard deviation and a share of that signal. */
  readonly signalError: number;
  /** The radii of the ball that the fit took the standards for, in units of the model's scale. */
  readonly ballRadii?: number[];
}

function ballAt(peak: SourcePeak, narrowest: SourcePeak): Ball {
  return { centre: peak.centre, size: 0.06 + 0.3 * Math.max(0, (widthOf(peak) / widthOf(narrowest)) ** 2 - 1) };
}

function sourceScanOf(image: Image, widthsPx: readonly number[]): SourceScan {
  const noise = noiseForSources(image, widthsPx);
  const binned = binScan(image, gridFor(image.shape, widthsPx, SAMPLING));
  return { grid: image, binned, noise, baselineAxes: baselineAxesOf(noise.drift), widthsPx };
}

/** The other sources of a scan need not be balls. With the PSF nearly known, they can be taken out. */
function narrowSourcesAlone(
  engine: Engine,
  { image, points }: StandardsScan,
  { all, narrow }: SourcePeaks,
  scan: SourceScan,
  psf: PsfModel,
  onProgress: OnProgress,
): SourceScan {
  const rest = all.filter((peak) => !narrow.includes(peak));
  if (rest.length === 0 && points.length <= narrow.length) return scan;
  const centres = [...narrow, ...rest].map(({ centre }) => centre);
  const onStep = countSteps(onProgress, SEPARATION_STEP_COUNT);
  return withSeparation(
    engine,
    image,
    psf,
    [...centres, ...points],
    onStep,
    ({ marked, tracer, blur, grid, scale }) => {
      const own = new Set(marked.slice(0, narrow.length).flatMap(({ touching }, nth) => [nth, ...touching]));
      const removed = marked.flatMap(({ pixels }, nth) => (own.has(nth) ? [] : pixels));
      const others = { data: scaleBy(blur(only(tracer, removed)), scale), shape: grid.shape };
      const { binned } = scan;
      const data = withMaskOf(binned.data, difference(binned.data, resample(others, binned.shape)));
      return { ...scan, binned: { ...binned, data } };
    },
  );
}

/**
 * Fits a formula to the standards of the first scan, or with no points to its narrowest sources. Standards also give the
 * departure, to which those of the other scans add. The scans share one grid. Null if the first shows no such source.
 */
export function fitPsfToSources(
  engine: Engine,
  given: readonly StandardsScan[],
  onProgress: OnProgress,
): StandardsPsf | null {
  // The last part is the fit of the departure.
  const [onKinds, onFirst, onRefit, ...onOthers] = splitProgress(onProgress, [3, 1, 1, ...given.map(() => 1)]);
  const { peak } = toUnitPeak(given[0].image.data);
  const [first, ...others] = given.map(({ image, points }) => ({
    image: withData(image, scaleBy(image.data.slice(), 1 / (peak || 1))),
    points,
  }));
  const peaks = findSourcePeaks(first.image, first.points);
  const [narrowest] = peaks.narrow;
  if (!narrowest) return null;
  const { widthsPx } = narrowest;
  const whole = sourceScanOf(first.image, widthsPx);
  const fitted = [...new Set([...peaks.narrow, ...peaks.all])].slice(0, MOST_BALLS);
  const balls = fitted.map((each) => ballAt(each, narrowest));
  const startPx = widthsPx.map((width) => 0.8 * width);
  const scenes = fitEveryKind(whole, balls, startPx);
  onKinds(FINISHED);

  // The tails of its neighbours can make a standard's peak look wide. Its fitted ball shows whether it is.
  const sizeOf = (peak: SourcePeak): number => scenes[0].balls[fitted.indexOf(peak)].size ?? 0;
  const isSmall = (peak: SourcePeak): boolean =>
    peaks.narrow.includes(peak) || (peak.isMarked && sizeOf(peak) < sizeOf(narrowest) + MOST_EXTRA_SIZE);
  const narrow = fitted.filter(isSmall);
  const alone = narrowSourcesAlone(engine, first, { ...peaks, narrow }, whole, scenes[0].psf, onFirst);
  const starts = scenes
    .slice(0, 2)
    .map((scene) => ({ ...scene, balls: scene.balls.filter((_, nth) => isSmall(fitted[nth])) }));
  const [best] = alone === whole ? starts : refitScenes(alone, starts);
  onRefit(FINISHED);
  // A source that is no standard may have any shape, which a departure would take for the scanner's.
  if (first.points.length === 0) return { model: best.psf, misfit: 0, signalError: 0 };

  const further = others.flatMap((other, nth): FittedScan[] => {
    onOthers[nth](STARTED);
    const own = findSourcePeaks(other.image, other.points);
    if (own.narrow.length === 0) return [];
    const scan = narrowSourcesAlone(engine, other, own, sourceScanOf(other.image, widthsPx), best.psf, onOthers[nth]);
    return [
      { ...scan, balls: fitBalls(scan, { psf: best.psf, balls: own.narrow.map((each) => ballAt(each, narrowest)) }) },
    ];
  });
  const scans = [{ ...alone, balls: best.balls }, ...further];
  onOthers[others.length](STARTED);
  const measured = fitDeparture(best.psf, scans);
  const isAmbiguous = scans.every((scan) => scan.balls.length > 1);
  const signalError = isAmbiguous ? AMBIGUOUS_SHARE * measured.departureShare : 0;
  const weights = measured.heights.flat().map((height) => height ** 2);
  const allBalls = scans.flatMap((scan) => scan.balls);
  const meanSize = sum(allBalls, ({ size }, nth) => weights[nth] * (size ?? 0)) / sum(weights);
  const ballRadii = ballRadiiPx(alone, meanSize).map((radius, axis) => radius / best.psf.scalePx[axis]);
  return { model: measured.model, misfit: Math.max(measured.misfit, measured.departureShare), signalError, ballRadii };
}

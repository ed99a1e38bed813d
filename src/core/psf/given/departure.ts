import { max, min, sum } from 'd3-array';
import { pixelCount, positionOf } from '../../image/image.ts';
import { linesAlong } from '../../image/lines.ts';
import { type Raster, resampleAround } from '../../image/resample.ts';
import { scaleBy } from '../../image/scale.ts';
import { baselineRemover } from '../../noise/baselines.ts';
import { withoutNoise } from '../../noise/denoise.ts';
import { sdOfMean } from '../../noise/model.ts';
import { emphasise } from '../../noise/weighting.ts';
import { solveConjugateGradient } from '../../numerics/conjugate-gradient.ts';
import { addScaled, difference, dot, fitColumns } from '../../numerics/linear.ts';
import { scanPositionsOf, toWorkingPoint } from '../../band/binned-scan.ts';
import { PsfFunction } from '../function.ts';
import type { PsfModel } from '../model.ts';
import { type Ball, ballImager, type SourceScan } from './ball-fit.ts';

// What a formula leaves of each small source is the same pattern, times that source's height. The pattern is found pixel by
// pixel, by least squares. The heights are free, so that a mass that was typed wrongly cannot bend the PSF.

/** The weights of the departure's squared gradient and of its square, beside a weight of one for the sources. */
const GRADIENT_WEIGHT = 0.02;
const SIZE_WEIGHT = 1e-3;
/**
 * Sources that share a scan leave the departure ambiguous at their spacing. So its square has this further weight at that
 * distance from the centre, which rises with the fourth power of the distance.
 */
const WEIGHT_AT_SPACING = 0.25;
const MOST_STEPS = 60;
/** The heights and the departure are fitted in turn this often, where there are several sources. */
const ROUNDS = 3;
/** The noise counts this many times, so that an error in its estimate is not taken for a misfit of a faint source. */
const NOISE_MARGIN = 1.3;
/** A stored departure is rounded to this many decimals of the PSF's peak. */
const DECIMALS = 6;

/** A scan of small sources, and the balls that were fitted to them. */
export interface FittedScan extends SourceScan {
  readonly balls: readonly Ball[];
}

/** One scan's terms of the least-squares problem, on its working grid and without baselines. */
interface Terms {
  readonly scan: FittedScan;
  readonly target: Float32Array;
  /** Each source's centre, in working pixels, and its image under the formula for a height of one. */
  readonly centres: readonly number[][];
  readonly images: readonly Float32Array[];
  readonly removeBaselines: (values: Float32Array) => Float32Array;
}

function termsOf(scan: FittedScan, formula: PsfModel): Terms {
  const { binned, baselineAxes, balls } = scan;
  const removeBaselines = baselineRemover(binned, baselineAxes);
  const imageOf = ballImager(scan, formula, scanPositionsOf(binned));
  return {
    scan,
    target: removeBaselines(binned.data.slice()),
    centres: balls.map(({ centre }) => toWorkingPoint(centre, binned)),
    images: balls.map((ball) => removeBaselines(imageOf(ball))),
    removeBaselines,
  };
}

/** The departure as a scan shows it around one of its sources. */
function departureAround(departure: Raster, centre: readonly number[], { scan, removeBaselines }: Terms): Float32Array {
  const { shape } = scan.binned;
  const middle = shape.map((length, axis) => (departure.shape[axis] >> 1) + (length >> 1) - centre[axis]);
  const steps = shape.map(() => 1);
  return removeBaselines(resampleAround(departure, middle, steps, shape));
}

function sizeWeights(shape: readonly number[], all: readonly Terms[]): Float32Array {
  const offsets = all.flatMap(({ centres }) =>
    centres.flatMap((centre, nth) => centres.slice(0, nth).map((other) => centre.map((at, axis) => at - other[axis]))),
  );
  const spacing = min(offsets, (offset) => Math.hypot(...offset));
  const weights = new Float32Array(pixelCount(shape)).fill(SIZE_WEIGHT);
  if (!spacing) return weights;
  return weights.map((weight, i) => {
    const distance = Math.hypot(...positionOf(i, shape).map((index, axis) => index - (shape[axis] >> 1)));
    return weight + WEIGHT_AT_SPACING * (distance / spacing) ** 4;
  });
}

/** The departure that best explains what the formula leaves, for sources of about these heights. */
function solveDeparture(all: readonly Terms[], heights: readonly number[][], weights: Raster): Raster {
  const { shape } = weights;
  const steps = shape.map(() => 1);
  const energy = sum(heights.flat(), (height) => height ** 2);
  const lines = shape.map((_, axis) => linesAlong(weights, axis));

  /** Takes from each scan's values what a change of its heights would explain, and gathers the rest around the sources. */
  const gather = (valuesOf: (terms: Terms, scan: number) => Float32Array): Float32Array => {
    const gathered = new Float32Array(weights.data.length);
    all.forEach((terms, scan) => {
      const left = { data: fitColumns(terms.images, valuesOf(terms, scan)).residual, shape: terms.scan.binned.shape };
      terms.centres.forEach((centre, nth) =>
        addScaled(gathered, heights[scan][nth] / energy, resampleAround(left, centre, steps, shape)),
      );
    });
    return gathered;
  };
  const normal = (data: Float32Array): Float32Array => {
    const product = gather((terms, scan) => {
      const shown = new Float32Array(terms.target.length);
      terms.centres.forEach((centre, nth) =>
        addScaled(shown, heights[scan][nth], departureAround({ data, shape }, centre, terms)),
      );
      return shown;
    });
    const rough = data.slice();
    for (const along of lines) emphasise(rough, along, GRADIENT_WEIGHT);
    for (let i = 0; i < data.length; i++) product[i] += rough[i] + (weights.data[i] - 1) * data[i];
    return product;
  };
  const right = gather(({ target }) => target);
  return { data: solveConjugateGradient(normal, right, MOST_STEPS), shape };
}

function fitHeights(terms: Terms, departure: Raster | null): ReturnType<typeof fitColumns> {
  const columns = terms.images.map((image, nth) =>
    departure ? difference(image, scaleBy(departureAround(departure, terms.centres[nth], terms), -1)) : image,
  );
  return fitColumns(columns, terms.target);
}

/** A measured PSF, and the heights of the sources in each of its scans. */
export interface MeasuredModel {
  readonly model: PsfModel;
  /** The norm of what the departure explains, as a share of the sources' signal. */
  readonly departureShare: number;
  /** What the formula alone leaves beyond the noise, as a share of the signal, in the scan that it explains worst. */
  readonly misfit: number;
  readonly heights: readonly (readonly number[])[];
}

/** Adds to a formula its departure, as some scans of small sources show it. The scans share one working grid. */
export function fitDeparture(formula: PsfModel, scans: readonly FittedScan[]): MeasuredModel {
  const all = scans.map((scan) => termsOf(scan, formula));
  const { binned } = scans[0];
  const centres = all.flatMap((terms) => terms.centres);
  const shape = binned.shape.map((length, axis) => {
    const reach = max(centres, (centre) => Math.max(centre[axis], length - 1 - centre[axis])) ?? 0;
    return 2 * Math.ceil(reach) + 1;
  });
  const weights = { data: sizeWeights(shape, all), shape };
  let departure: Raster | null = null;
  let heights: number[][] = [];
  for (let round = 0; round < (centres.length > 1 ? ROUNDS : 1); round++) {
    heights = all.map((terms) => fitHeights(terms, departure).weights);
    departure = solveDeparture(all, heights, weights);
  }

  const energies = heights.map((own) => sum(own, (height) => height ** 2));
  const sdOfBlock = (block: readonly number[]): number => {
    const inScanPixels = block.map((length, axis) => length * binned.binning[axis]);
    return (
      Math.sqrt(sum(scans, ({ noise }, nth) => energies[nth] * sdOfMean(noise, inScanPixels) ** 2)) / sum(energies)
    );
  };
  const kept = { data: withoutNoise(departure as Raster, sdOfBlock), shape };
  const peak = new PsfFunction(formula).at(0, 0);
  const values = Array.from(kept.data, (value) => Math.round((value / peak) * 10 ** DECIMALS) / 10 ** DECIMALS || 0);
  const steps = binned.binning.map((binning, axis) => binning / formula.scalePx[axis]);
  const fits = all.map((terms) => fitHeights(terms, kept));
  const squares = (values: Float32Array): number => dot(values, values);
  const leftByFormula = all.map((terms) => squares(fitHeights(terms, null).residual));
  const explained = sum(fits, ({ residual }, nth) => leftByFormula[nth] - squares(residual));
  const misfits = all.map(({ target, scan }, nth) => {
    const noise = target.length * (NOISE_MARGIN * sdOfMean(scan.noise, binned.binning)) ** 2;
    return Math.sqrt(Math.max(leftByFormula[nth] - noise, 0) / squares(target));
  });
  return {
    misfit: max(misfits) ?? 0,
    departureShare: Math.sqrt(Math.max(explained, 0) / sum(all, ({ target }) => squares(target))) || 0,
    model: values.some(Boolean) ? { ...formula, departure: { shape, steps, values } } : formula,
    heights: fits.map((fit) => fit.weights),
  };
}

import { indexOf, measurableAxes, positionOf, statisticsOf, type Image } from '../../image/image.ts';
import type { Raster } from '../../image/resample.ts';
import { medianSd } from '../../noise/differences.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { sdOfMean, type Correlation } from '../../noise/model.ts';
import { fitGaussNewton, type Parameter } from '../../numerics/gauss-newton.ts';
import { difference, dot, solveSymmetric } from '../../numerics/linear.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { clamp } from '../../numerics/statistics.ts';
import { PsfFunction } from '../function.ts';
import type { PsfModel } from '../model.ts';
import { candidateModels, withEitherLag } from './candidates.ts';
import { freeWidths, shapeParameters } from './parameters.ts';
import { brightestPeak } from './region.ts';

/** A model of a point source's image, and where in that image its centre lies, in pixels. */
type PlacedModel = PsfModel & { readonly centre: readonly number[] };

/** A scan of a point source, as `amplitude` times a model, on a flat background, plus what the model leaves. */
export interface PointSource {
  readonly model: PsfModel;
  readonly centre: readonly number[];
  readonly amplitude: number;
  readonly background: number;
  /** How far the fitted source rises, from the dimmest pixel to the brightest. */
  readonly height: number;
  /** Over the amplitude, and without the scan's noise. */
  readonly remainder: Raster;
}

/** The fit sees about this many places, most of them near the source. */
const PLACES = 2000;
const MOST_STEPS = 25;
/** The remainder is kept at these Gaussian scales, in pixels, wherever it passes this multiple of the noise. */
const [SCALES_PX, SIGNIFICANT] = [[0.8, 1.6, 3.2, 6.4], 3];

/** Indices along each axis, whose gaps grow with the distance from the peak, in every combination. */
function placesAround(peak: readonly number[], fwhmPx: readonly number[], shape: readonly number[]): number[][] {
  const count = Math.ceil(PLACES ** (1 / Math.max(measurableAxes(shape).length, 1)));
  return shape.reduce<number[][]>(
    (places, length, axis) => {
      const [first, last] = [0, length - 1].map((end) => Math.asinh((2 * (end - peak[axis])) / fwhmPx[axis]));
      const indices = new Set(
        Array.from({ length: count }, (_, i) =>
          Math.round(peak[axis] + (fwhmPx[axis] / 2) * Math.sinh(first + ((last - first) * i) / (count - 1))),
        ),
      );
      return places.flatMap((place) => [...indices].map((index) => [...place, Math.abs(index)]));
    },
    [[]],
  );
}

function valuesAt(model: PlacedModel, count: number, placeOf: (nth: number) => readonly number[]): Float32Array {
  const { centre, scalePx, driveAxis } = model;
  const psf = new PsfFunction(model, true);
  const values = new Float32Array(count);
  for (let nth = 0; nth < count; nth++) {
    const place = placeOf(nth);
    let [along, across] = [0, 0];
    for (let axis = 0; axis < place.length; axis++) {
      const offset = (place[axis] - centre[axis]) / scalePx[axis];
      if (axis === driveAxis) along = offset;
      else across += offset * offset;
    }
    values[nth] = psf.at(along, across);
  }
  return values;
}

/** The amplitude and the background with which `values` fit `measured` best. */
function fitLine(values: Float32Array, measured: Float32Array): number[] {
  const columns = [values, new Float32Array(values.length).fill(1)];
  return solveSymmetric(
    columns.map((a) => columns.map((b) => dot(a, b))),
    columns.map((a) => dot(a, measured)),
  );
}

function centreAlong(axis: number, unitPx: number, length: number): Parameter<PlacedModel> {
  return {
    min: -0.5 / unitPx,
    max: (length - 0.5) / unitPx,
    get: ({ centre }) => centre[axis] / unitPx,
    set: (model, value) => ({ ...model, centre: model.centre.with(axis, value * unitPx) }),
  };
}

/** Shrinks each band of scales by the non-negative garrote, so that what stands clear of the noise passes unchanged. */
function withoutNoise(raster: Raster, noise: Correlation, unit: number): Float32Array {
  const kept = new Float32Array(raster.data.length);
  let finer = raster.data;
  let finerPx = 0;
  for (const scale of [...SCALES_PX, null]) {
    const coarser = scale ? gaussianSmooth(raster, scale) : new Float32Array(kept.length);
    const band = difference(finer, coarser);
    const block = raster.shape.map((length) => clamp(2 * Math.sqrt(Math.PI) * finerPx, 1, length));
    const threshold = SIGNIFICANT * Math.min(medianSd(band), sdOfMean(noise, block) / unit);
    for (let i = 0; i < band.length; i++)
      if (Math.abs(band[i]) > threshold) kept[i] += band[i] - threshold ** 2 / band[i];
    [finer, finerPx] = [coarser, scale ?? 0];
  }
  return kept;
}

/** Finds the source, its background and the model that fits it best. The image has a peak of about one. */
export function fitPointSource(image: Image): PointSource {
  const { shape } = image;
  const peak = brightestPeak(image);
  const start = peak.centre.map((place) => place - 0.5);
  const places = placesAround(start, peak.fwhmPx, shape);
  const measured = Float32Array.from(places, (place) => image.data[indexOf(place, shape)]);
  const predict = (model: PlacedModel): Float32Array => valuesAt(model, places.length, (nth) => places[nth]);
  const residualOf = (model: PlacedModel): Float32Array => {
    const values = predict(model);
    const [amplitude, background] = fitLine(values, measured);
    return values.map((value, i) => measured[i] - amplitude * value - background);
  };

  const fits = candidateModels(image, peak.fwhmPx)
    .flatMap(withEitherLag)
    .map((candidate) => {
      const ofModel = [...freeWidths(shape), ...shapeParameters(candidate, shape)].map(
        (parameter): Parameter<PlacedModel> => ({
          ...parameter,
          set: (model, value) => ({ ...model, ...parameter.set(model, value) }),
        }),
      );
      const ofCentre = measurableAxes(shape).map((axis) => centreAlong(axis, peak.fwhmPx[axis] / 2, shape[axis]));
      const problem = {
        parameters: [...ofModel, ...ofCentre],
        residualOf,
        weigh: (residual: Float32Array) => residual,
      };
      return fitGaussNewton(problem, { ...candidate, centre: start }, MOST_STEPS);
    });
  const best = fits.reduce((a, b) => (b.misfit < a.misfit ? b : a)).model;
  const [amplitude, background] = fitLine(predict(best), measured);
  const everywhere = valuesAt(best, image.data.length, (index) => positionOf(index, shape));
  const data = everywhere.map((value, i) => (image.data[i] - background) / amplitude - value);
  const { centre, ...model } = best;
  const { min, max } = statisticsOf(everywhere);
  return {
    model,
    centre,
    amplitude,
    background,
    height: amplitude * (max - min),
    remainder: { data: withoutNoise({ data, shape }, estimateNoise(image), amplitude), shape },
  };
}

import { stridesOf } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';
import { backgroundDifferences, centresBelow, type Background } from './background.ts';
import {
  centresFor,
  clippedSd,
  differencesAt,
  doubled,
  looksLikeNoise,
  roughnessOf,
  stencilOf,
  whiteSdAt,
  type Lags,
} from './differences.ts';

/** In an image with fewer pixels than this, the objects' own edges can make up most of the differences. */
const SMALL_IMAGE = 400;

/** Over the whole image but for any part that was masked or padded with one value. */
function overallSd({ data, shape }: Raster, lags: Lags, { spread, range }: Background): number {
  const stencil = stencilOf(stridesOf(shape), lags);
  const all = roughnessOf({ data, shape }, lags);
  if (data.length < SMALL_IMAGE) return Math.min(all, Math.max(3 * spread, 0.03 * range));
  const [outer, inner] = stencil.offsets;
  const varies = (i: number): boolean => data[i + outer] !== data[i + inner] && data[i - outer] !== data[i - inner];
  const centres = centresFor(
    { data, shape },
    lags.map((lag) => 2 * lag),
  );
  const unmasked = centres.filter(varies);
  const isNoise = unmasked.length >= 0.1 * centres.length && looksLikeNoise(differencesAt(data, unmasked, stencil));
  return isNoise ? Math.max(all, whiteSdAt(data, unmasked, stencil)) : all;
}

/** White noise is as rough between next neighbours as between neighbours. Narrow, crowded peaks are rougher. */
function isWhite({ data, shape }: Raster, lags: Lags, { level, range }: Background): boolean {
  const stencil = stencilOf(stridesOf(shape), lags);
  const all = centresFor(
    { data, shape },
    lags.map((lag) => 2 * lag),
  );
  const clear = centresBelow(data, all, doubled(stencil), level + 0.3 * range);
  const centres = clear.length > 0.6 * all.length ? clear : all;
  const [near, far] = [stencil, doubled(stencil)].map((taps) => clippedSd(differencesAt(data, centres, taps)));
  const tolerance = 1.2 + 3 / Math.sqrt(centres.length);
  return near > 0 && far <= tolerance * near && near <= 1.15 * tolerance * far;
}

/** The noise that differences between neighbouring pixels see. Each lag is one or zero. */
export function sdBetweenNeighbours(image: Raster, lags: Lags, background: Background): number {
  const overall = overallSd(image, lags, background);
  const sd = Math.max(overall, clippedSd(backgroundDifferences(image, lags, background, overall)));
  return sd <= background.plausibleSd || isWhite(image, lags, background) ? sd : background.plausibleSd;
}

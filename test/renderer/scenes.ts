import { createImage, pixelCount, stridesOf } from '../../src/core/image/image.ts';

export const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

export function imageOf(shape, spacingMm, valueAt) {
  const strides = stridesOf(shape);
  const placeOf = (index) => shape.map((length, axis) => Math.floor(index / strides[axis]) % length);
  const data = Float32Array.from({ length: pixelCount(shape) }, (_, index) => valueAt(...placeOf(index)));
  return createImage(data, shape, { spacingMm });
}

/** Round Gaussian blobs. Their centres are in pixels, and their widths in the spacing's unit. */
export function blobs(shape, spacingMm, list) {
  return imageOf(shape, spacingMm, (...place) =>
    list.reduce((sum, { at, fwhm, height = 1 }) => {
      const distance = Math.hypot(...place.map((index, axis) => (index - at[axis]) * (spacingMm?.[axis] ?? 1)));
      return sum + height * Math.exp(-(((distance * FWHM_PER_SIGMA) / fwhm) ** 2) / 2);
    }, 0),
  );
}

/** Two vials, 4 and 6 mm wide, along row 20. */
export const twoVials = (height = 1) =>
  blobs(
    [41, 101],
    [0.5, 0.5],
    [
      { at: [20, 28], fwhm: 4, height },
      { at: [20, 70], fwhm: 6, height: 0.7 * height },
    ],
  );

/** The height and width, in screen pixels, of all that is brighter than half in a picture. */
export function brightExtent({ levels, width }) {
  const bright = [...levels.keys()].filter((index) => levels[index] > 127);
  const spread = (places) => new Set(places).size;
  return [spread(bright.map((index) => Math.floor(index / width))), spread(bright.map((index) => index % width))];
}

import { measureScan } from '../../../src/core/analysis/measure.ts';
import { createImage } from '../../../src/core/image/image.ts';
import { FIRST_PLANE } from '../../../src/core/image/planes.ts';
import { measureLine } from '../../../src/core/measure/vials/vial-table.ts';
import { isProfileLine, isRegion } from '../../../src/core/study/annotations.ts';
import { SERIES } from '../../../src/core/study/series.ts';

export const GAUSSIAN_FWHM = 2 * Math.sqrt(2 * Math.LN2);

/** Shapes of unit height and unit FWHM. */
export const SHAPES = {
  gaussian: (u) => Math.exp(-4 * Math.LN2 * u * u),
  lorentzian: (u) => 1 / (1 + 4 * u * u),
};

/** Seeded draws from the standard normal distribution. */
export function normals(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const uniform = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** An image of a function of each pixel's indices. */
export function imageOf(shape, valueAt, spacingMm = null) {
  const [rows, columns] = shape.slice(-2);
  const data = Float32Array.from({ length: shape.reduce((a, b) => a * b) }, (_, index) => {
    const place = [Math.floor(index / columns) % rows, index % columns];
    return valueAt(...(shape.length === 3 ? [Math.floor(index / (rows * columns)), ...place] : place));
  });
  return createImage(data, shape, { spacingMm });
}

/** Round spots, each `{at, fwhm, height}`, with `at` in pixels and `fwhm` in the image's unit. */
export function spots(shape, list, { spacingMm = null, form = 'gaussian' } = {}) {
  const distance = (place, at) =>
    Math.hypot(...place.map((index, axis) => (index - at[axis]) * (spacingMm?.[axis] ?? 1)));
  const valueAt = (...place) =>
    list.reduce((sum, { at, fwhm, height = 1 }) => sum + height * SHAPES[form](distance(place, at) / fwhm), 0);
  return imageOf(shape, valueAt, spacingMm);
}

export const rowOf = (values) => createImage(Float32Array.from(values), [1, values.length]);
export const mapped = (image, change) => ({ ...image, data: image.data.map(change) });

/** Adds noise that is white, or blurred along every axis by a Gaussian of `blur` pixels. */
export function withNoise(image, sd, seed, blur = 0) {
  const reach = Math.ceil(3 * blur);
  const draw = normals(seed);
  const kernel = Array.from({ length: 2 * reach + 1 }, (_, i) =>
    blur ? Math.exp(-((i - reach) ** 2) / (2 * blur ** 2)) : 1,
  );
  const norm = Math.hypot(...kernel);
  let noise = image.data.map(draw);
  for (let axis = image.shape.length - 1, stride = 1; blur > 0 && axis >= 0; stride *= image.shape[axis--]) {
    const length = image.shape[axis];
    const before = noise;
    if (length <= 2 * reach) continue;
    noise = before.map((_, index) => {
      const place = Math.floor(index / stride) % length;
      let sum = 0;
      for (let i = 0; i < kernel.length; i++)
        sum += kernel[i] * before[index + (((place + i - reach + length) % length) - place) * stride];
      return sum / norm;
    });
  }
  return mapped(image, (value, index) => value + sd * noise[index]);
}

export function lineOf(from, to, more = {}) {
  return { kind: 'profile', id: 'line', name: 'Line', plane: FIRST_PLANE, from, to, vials: [], ...more };
}

const middleRow = ({ shape }) => lineOf([shape[0] >> 1, 0], [shape[0] >> 1, shape[1] - 1]);

/** Images by their series, as they are measured side by side. */
export function sourcesOf(images) {
  return Object.entries(images).map(([series, image]) => ({ key: series, label: SERIES[series].label, series, image }));
}

export function tableOf(images, line = middleRow(images.reconstruction), options = {}) {
  return measureLine(sourcesOf(images), line, { baseline: 'zero', fit: 'none', resolvedDip: 0.5, ...options });
}

/** One image's peaks, as the window and the command line find them. */
export function peaksOf(image, line = middleRow(image), options = {}) {
  return tableOf({ reconstruction: image }, line, options).rows[0].cells.map(({ along }) => along);
}

export function regionOf(name, from, to, more = {}) {
  const purpose = { role: 'sample', knownIronUg: null, ironPgPerCell: null, extraSlices: 0 };
  return { kind: 'rectangle', id: name, regionId: name, name, plane: FIRST_PLANE, from, to, ...purpose, ...more };
}

/** What `measureScan` takes for these images and annotations. Regions are summed on the first image. */
export function measurementInputOf(images, annotations, stenosis = null) {
  const regions = annotations.filter(isRegion);
  const [{ image, label, series }] = images;
  const frame = { image, lacksSummedImage: false, shapes: regions, sources: {}, frame: 0 };
  const context = {
    regions,
    summedOn: { label, series },
    conditions: { tracer: '', mode: '', spacingMm: image.spacingMm },
    calibration: { record: null, isCopy: false, isOutdated: false },
  };
  return {
    images,
    lines: annotations.filter(isProfileLine),
    widthSettings: { baseline: 'zero', fit: 'none', resolvedDip: 0.5 },
    stenosis,
    isOfVessel: stenosis !== null,
    sizes: null,
    vessels: [],
    iron: regions.length > 0 ? { frame, context } : null,
  };
}

/** The numbers of images that are given by their series. */
export function measurementsOf(images, annotations, stenosis) {
  return measureScan(measurementInputOf(sourcesOf(images), annotations, stenosis));
}

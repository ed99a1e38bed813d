import { readFileSync } from 'node:fs';
import { createImage, pixelCount, statisticsOf } from '../../../src/core/image/image.ts';
import { deconvolve } from '../../../src/core/methods/deconvolve.ts';
import { readScan } from '../../../src/formats/read.ts';
import { fixturePath, sharedPath } from '../../support/shared-data.ts';
import { indicesOf, simdEngine } from '../engine/engines.ts';

export const CLASSIC_METHODS = ['pocs', 'wiener', 'lucy-richardson'];
export const ASSUMED_PSF = { kind: 'scanner', gradientTPerM: null, diameterNm: null };

export async function readImage(path) {
  return (await readScan([{ name: path, bytes: new Uint8Array(readFileSync(path)) }])).frames[0];
}

export const readShared = (...parts) => readImage(sharedPath(...parts));

/** An image whose value at each index is `valueAt(index)`. */
export function imageOf(shape, valueAt, grid = {}) {
  return createImage(Float32Array.from(indicesOf(shape), valueAt), shape, grid);
}

export function gaussian(shape, centre, sigma, grid = {}) {
  const squared = (at) => at.reduce((sum, i, axis) => sum + (i - centre[axis]) ** 2, 0);
  return imageOf(shape, (at) => Math.exp(-squared(at) / (2 * sigma ** 2)), grid);
}

const middleOf = (shape) => shape.map((length) => length >> 1);
export const measuredPsf = (image) => ({ kind: 'measured', name: 'psf.npy', image });
export const gaussianPsf = (shape, sigma) => measuredPsf(gaussian(shape, middleOf(shape), sigma));

export function run(image, method, parameters = {}, { sliceBySlice, ...context } = {}) {
  return deconvolve(image, { method, parameters, sliceBySlice }, { engine: simdEngine, psf: ASSUMED_PSF, ...context });
}

export function peakIndexOf({ data, shape }) {
  const index = data.indexOf(statisticsOf(data).max);
  return shape.map((length, axis) => Math.floor(index / pixelCount(shape.slice(axis + 1))) % length);
}

/** The centre of mass of what lies above half the maximum. */
export function centreOf({ data, shape }) {
  const half = statisticsOf(data).max / 2;
  const weights = data.map((value) => Math.max(value - half, 0));
  const indices = indicesOf(shape);
  const total = statisticsOf(weights).sum;
  return shape.map((_, axis) => indices.reduce((sum, at, i) => sum + at[axis] * weights[i], 0) / total);
}

export const readFixture = (...parts) => readImage(fixturePath(...parts));

// The inputs of the speed benchmark, and how it takes a median.
import { writeFileSync } from 'node:fs';
import { median } from 'd3-array';
import { createImage, type Image, pixelCount, stridesOf } from '../src/core/image/image.ts';
import type { ScannerPsf } from '../src/core/psf/source.ts';
import { addNoise } from '../src/core/scanner/simulate/noise.ts';
import { encodeNpy } from '../src/formats/numpy/npy.ts';

export const PSF: ScannerPsf = { kind: 'scanner', gradientTPerM: [6, 3], diameterNm: 25 };
const FOV_MM = 40;

/** Two blobs with long tails, at 40 dB. */
export function sceneOf(shape: number[]): Image {
  const strides = stridesOf(shape);
  const blob = (index: number, centre: number): number => {
    let squared = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      squared += ((Math.floor(index / strides[axis]) % shape[axis]) / shape[axis] - centre) ** 2;
    }
    return 1 / (1 + 400 * squared);
  };
  const data = new Float32Array(pixelCount(shape)).map((_, index) => blob(index, 0.35) + 0.5 * blob(index, 0.6));
  addNoise(data, 40, 1);
  return createImage(data, shape, { spacingMm: shape.map((length) => FOV_MM / length) });
}

export function saveNpy(path: string, shape: readonly number[], data: Float32Array): string {
  writeFileSync(path, encodeNpy(shape, [data]));
  return path;
}

export const medianOf = (values: number[]): number => median(values) ?? NaN;

export function printTable(header: string[], rows: string[][]): void {
  for (const cells of [header, header.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
  console.log();
}

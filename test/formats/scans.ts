import { createImage, pixelCount } from '../../src/core/image/image.ts';
import { readScan } from '../../src/formats/read.ts';

/** A scan whose values all differ, so that any mix-up of axes shows. */
export function makeScan(shape, { frames = 1, spacingMm = null, scale = 1, details = {}, ...grid } = {}) {
  const count = pixelCount(shape);
  const frame = (index) =>
    Float32Array.from({ length: count }, (_, i) => scale * (Math.sin(1 + 2.3 * (i + index * count)) + 0.4));
  return {
    frames: Array.from({ length: frames }, (_, index) => createImage(frame(index), shape, { spacingMm, ...grid })),
    details,
    notices: [],
  };
}

export const valuesOf = ({ frames }) => frames.flatMap(({ data }) => [...data]);

export const readBytes = (bytes, options) => readScan([{ name: 'scan', bytes }], options);

/** DICOM's 16 bits are good to half a step. Every other format is exact. */
export function allowedError(format, values) {
  const range = Math.max(...values) - Math.min(...values);
  return format === 'dicom' ? (0.501 * range) / 65535 + 1.2e-7 * Math.max(...values.map(Math.abs)) : 0;
}

export const worstError = (values, expected) =>
  values.length === expected.length
    ? Math.max(...values.map((value, i) => Math.abs(Math.fround(value) - expected[i])))
    : NaN;

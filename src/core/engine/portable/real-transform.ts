import { planFft, type Fft } from '../fft.ts';
import { asVolume } from '../sizes.ts';
import type { Spectrum } from '../spectrum.ts';

/** Zeros in natural order: [slices, rows, ⌊columns/2⌋ + 1]. */
export function emptySpectrum(shape: readonly number[]): Spectrum {
  const [slices, rows, columns] = asVolume(shape);
  const bins = (columns >> 1) + 1;
  return {
    shape,
    re: new Float32Array(slices * rows * bins),
    im: new Float32Array(slices * rows * bins),
    indexOf: (frequency) =>
      frequency.reduce((index, k, axis) => index * (axis === shape.length - 1 ? bins : shape[axis]) + k, 0),
  };
}

/** The real transform of one padded shape, line by line on fft.js. Lines that hold only padding are skipped. */
export class RealTransform {
  readonly #padded: number[];
  readonly #bins: number;
  readonly #ffts: Fft[];
  readonly #lines: Float64Array[];

  constructor(padded: readonly number[]) {
    this.#padded = asVolume(padded);
    this.#bins = (this.#padded[2] >> 1) + 1;
    this.#ffts = this.#padded.map(planFft);
    this.#lines = this.#padded.map((length) => new Float64Array(2 * length));
  }

  forward(values: Float32Array, shape: readonly number[], spectrum: Spectrum): void {
    const [slices, rows, columns] = asVolume(shape);
    const { re, im } = spectrum;
    const line = this.#lines[2];
    const length = this.#padded[2];
    re.fill(0);
    im.fill(0);
    // Two real rows make one complex line, and their transforms are its even and odd parts.
    for (let row = 0; row < slices * rows; row += 2) {
      const paired = row + 1 < slices * rows;
      line.fill(0);
      for (let j = 0; j < columns; j++) {
        line[2 * j] = values[row * columns + j];
        if (paired) line[2 * j + 1] = values[(row + 1) * columns + j];
      }
      this.#ffts[2].forward(line);
      const first = this.#startOf(row, rows);
      const second = this.#startOf(row + 1, rows);
      for (let k = 0; k < this.#bins; k++) {
        const mirror = k && 2 * (length - k);
        re[first + k] = (line[2 * k] + line[mirror]) / 2;
        im[first + k] = (line[2 * k + 1] - line[mirror + 1]) / 2;
        if (!paired) continue;
        re[second + k] = (line[2 * k + 1] + line[mirror + 1]) / 2;
        im[second + k] = (line[mirror] - line[2 * k]) / 2;
      }
    }
    this.#along(1, slices, spectrum, 'forward');
    this.#along(0, 1, spectrum, 'forward');
  }

  /** Overwrites the spectrum. */
  inverse(spectrum: Spectrum, shape: readonly number[], values: Float32Array): void {
    const [slices, rows, columns] = asVolume(shape);
    const { re, im } = spectrum;
    const line = this.#lines[2];
    const length = this.#padded[2];
    this.#along(0, 1, spectrum, 'inverse');
    this.#along(1, slices, spectrum, 'inverse');
    for (let row = 0; row < slices * rows; row += 2) {
      const paired = row + 1 < slices * rows;
      const first = this.#startOf(row, rows);
      const second = paired ? this.#startOf(row + 1, rows) : first;
      for (let k = 0; k < this.#bins; k++) {
        const mirror = k && 2 * (length - k);
        // A bin that is its own mirror image is real.
        const firstIm = mirror === 2 * k ? 0 : im[first + k];
        const secondIm = mirror === 2 * k ? 0 : im[second + k];
        line[2 * k] = re[first + k] - secondIm;
        line[2 * k + 1] = re[second + k] + firstIm;
        line[mirror] = re[first + k] + secondIm;
        line[mirror + 1] = re[second + k] - firstIm;
      }
      this.#ffts[2].inverse(line);
      for (let j = 0; j < columns; j++) {
        values[row * columns + j] = line[2 * j];
        if (paired) values[(row + 1) * columns + j] = line[2 * j + 1];
      }
    }
  }

  #startOf(row: number, rowsPerSlice: number): number {
    return (Math.floor(row / rowsPerSlice) * this.#padded[1] + (row % rowsPerSlice)) * this.#bins;
  }

  /** Transforms every line along `axis` in the first `blocks` blocks of the axes before it. */
  #along(axis: 0 | 1, blocks: number, { re, im }: Spectrum, direction: keyof Fft): void {
    const length = this.#padded[axis];
    if (length === 1) return;
    const line = this.#lines[axis];
    const stride = axis === 0 ? this.#padded[1] * this.#bins : this.#bins;
    for (let block = 0; block < blocks; block++) {
      for (let offset = 0; offset < stride; offset++) {
        const start = block * length * stride + offset;
        for (let k = 0; k < length; k++) {
          line[2 * k] = re[start + k * stride];
          line[2 * k + 1] = im[start + k * stride];
        }
        this.#ffts[axis][direction](line);
        for (let k = 0; k < length; k++) {
          re[start + k * stride] = line[2 * k];
          im[start + k * stride] = line[2 * k + 1];
        }
      }
    }
  }
}

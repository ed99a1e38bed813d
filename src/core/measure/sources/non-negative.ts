import type { Workspace } from '../../engine/engine.ts';
import type { Spectrum } from '../../engine/spectrum.ts';
import { indexOf, pixelCount } from '../../image/image.ts';
import { dot } from '../../numerics/linear.ts';
import { seededNormal } from '../../numerics/random.ts';
import { modelTransfer } from '../../psf/blur.ts';
import type { PsfModel } from '../../psf/model.ts';
import { removeOffsets, type WorkingGrid } from './working-grid.ts';

const POWER_STEPS = 12;
/**
 * A wide PSF and a small standard look like a narrow one and a large standard. Only a PSF that is too wide misreads a
 * sample, so its core is narrowed by a standard deviation of this share of its width. That leaves every sum as it is.
 */
const NARROWING = 0.2;

/** The scan as g = h ∗ c + offsets, for tracer c on a working grid. Its PSF h is one at its centre. */
export class ScanModel {
  readonly #workspace: Workspace;
  readonly #grid: WorkingGrid;
  readonly #transfer: Spectrum;
  readonly #scratch: Float32Array;

  constructor(workspace: Workspace, psf: PsfModel, grid: WorkingGrid) {
    this.#workspace = workspace;
    this.#grid = grid;
    const scalePx = psf.scalePx.map((scale, axis) => scale / grid.bins[axis]);
    this.#transfer = modelTransfer(
      workspace,
      { ...psf, scalePx },
      grid.shape,
      grid.fwhmPx.map((width) => (NARROWING * width) ** 2),
    );
    this.#scratch = workspace.array(pixelCount(grid.shape));
  }

  blur(tracer: Float32Array): Float32Array {
    this.#workspace.filter('convolve', this.#transfer, this.#grid.shape, tracer, this.#scratch);
    return this.#scratch.slice();
  }

  /** The penalty at which a lone point of this signal is just not worth fitting. */
  penaltyFor(signal: number): number {
    const point = new Float32Array(this.#scratch.length);
    const middle = indexOf(
      this.#grid.shape.map((length) => length >> 1),
      this.#grid.shape,
    );
    point[middle] = signal;
    return this.#gradient(new Float32Array(point.length), point)[middle];
  }

  /** What the tracer and the best offsets leave of the scan. */
  residual(scan: Float32Array, tracer: Float32Array): Float32Array {
    return this.#misfit(scan, tracer).map((value) => -value);
  }

  /**
   * The non-negative tracer within `support` that fits a scan best, by FISTA (Beck and Teboulle, 2009). The function that
   * it returns takes `steps` from `start`, with a penalty on the tracer's sum if one is given.
   */
  solverWithin(
    support: readonly number[],
  ): (scan: Float32Array, start: Float32Array, steps: number, penalty?: number) => Float32Array {
    const rate = 1 / (1.1 * this.#largestEigenvalue(support));
    return (scan, start, steps, penalty = 0) => {
      const [tracer, ahead] = [new Float32Array(scan.length), new Float32Array(scan.length)];
      for (const pixel of support) tracer[pixel] = ahead[pixel] = start[pixel];
      for (let step = 0; step < steps; step++) {
        const gradient = this.#gradient(scan, ahead);
        const momentum = step / (step + 3);
        for (const pixel of support) {
          const next = Math.max(0, ahead[pixel] - rate * (gradient[pixel] + penalty));
          ahead[pixel] = next + momentum * (next - tracer[pixel]);
          tracer[pixel] = next;
        }
      }
      return tracer;
    };
  }

  #misfit(scan: Float32Array, tracer: Float32Array): Float32Array {
    const [{ shape, lineAxes }, scratch] = [this.#grid, this.#scratch];
    this.#workspace.filter('convolve', this.#transfer, shape, tracer, scratch);
    for (let i = 0; i < scan.length; i++) scratch[i] -= scan[i];
    return removeOffsets(scratch, shape, lineAxes);
  }

  #gradient(scan: Float32Array, tracer: Float32Array): Float32Array {
    this.#workspace.filter('correlate', this.#transfer, this.#grid.shape, this.#misfit(scan, tracer), this.#scratch);
    return this.#scratch;
  }

  #largestEigenvalue(support: readonly number[]): number {
    const [vector, zeros, normal] = [
      new Float32Array(this.#scratch.length),
      new Float32Array(this.#scratch.length),
      seededNormal(1),
    ];
    for (const pixel of support) vector[pixel] = 1 + normal();
    let size = Math.sqrt(dot(vector, vector));
    for (let step = 0; step < POWER_STEPS; step++) {
      const image = this.#gradient(zeros, vector);
      for (const pixel of support) vector[pixel] = image[pixel] / size;
      size = Math.sqrt(dot(vector, vector));
    }
    return size || Infinity;
  }
}

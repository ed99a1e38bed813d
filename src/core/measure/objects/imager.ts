import { gridFor, narrowestOnEveryAxis, type Sampling } from '../../band/grids.ts';
import type { Workspace } from '../../engine/engine.ts';
import { asVolume } from '../../engine/sizes.ts';
import { type Image, pixelCount, pixelSize } from '../../image/image.ts';
import { inThreeAxes } from '../../image/place.ts';
import { withMaskOf } from '../../image/left-out.ts';
import { addScaled } from '../../numerics/linear.ts';
import type { Vector } from '../../image/vector.ts';
import { createWorkingGrid, type WorkingGrid } from '../../psf/fit/working-grid.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import { noiseForSources } from '../sources/separation.ts';
import type { ObjectPsf } from './object-psf.ts';
import { transfersOn } from './transfers.ts';

// An object is a shape of tracer with a few parameters. It is drawn on a working grid as weighted points, and then blurred.
// Places and lengths are in the scan's unit of length, counted from the centre of its first pixel.

const SAMPLING: Sampling = { perFwhm: 6, leastPerFwhm: 2, pixels: 8000 };
/** A large, sharp scan is binned to this many pixels, since an object that is worth fitting spans several of them. */
const MOST_PIXELS = 60_000;
/**
 * A shape shows in fine detail, while the errors of a PSF and of the scanner's gain are broad. So this share of all that is
 * broader than a Gaussian of this many PSF widths is taken out of the scan and the model alike.
 */
const BACKGROUND_DISCOUNT = 0.9;
const BACKGROUND_WIDTHS = 0.5;
/** A PSF under this many working pixels counts as that wide here, or little but noise would be left. */
const LEAST_BACKGROUND_PX = 4;

/** Adds tracer at the sum of a place and an offset. */
type AddPoint = (place: Vector, offset: Vector, amount: number) => void;

export interface Imager {
  readonly grid: WorkingGrid;
  /** The length of a working pixel along each axis. */
  readonly steps: Vector;
  /** The PSF's FWHM along each axis, as a length. It is never taken for less than a working pixel. */
  readonly widths: Vector;
  /** The scan as it is fitted: without its drift, and with its fine detail emphasised. */
  readonly target: Float32Array;
  draw(paint: (add: AddPoint) => void): Float32Array;
  /** What the scanner shows of some tracer, filtered as `target` is. */
  imageOf(tracer: Float32Array, psf: PsfModel): Float32Array;
  /** A place in working pixels, and the reverse. */
  indicesOf(place: Vector): number[];
  placeOf(indices: Vector): number[];
}

/** Spreads each point over its neighbours by a quadratic B-spline, whose width does not depend on where the point lies. */
function pointAdder(tracer: Float32Array, shape: readonly number[], steps: Vector, origin: Vector): AddPoint {
  const lengths = asVolume(shape);
  const lead = 3 - shape.length;
  const firsts = [0, 0, 0];
  const counts = inThreeAxes(
    shape.map(() => 3),
    1,
  );
  const weights = new Float64Array(9).fill(1);
  return (place, offset, amount) => {
    for (let axis = 0; axis < shape.length; axis++) {
      const index = (place[axis] + offset[axis]) / steps[axis] + origin[axis];
      const nearest = Math.round(index);
      const rest = index - nearest;
      const start = 3 * (axis + lead);
      firsts[axis + lead] = nearest - 1;
      weights[start] = (0.5 - rest) ** 2 / 2;
      weights[start + 1] = 0.75 - rest * rest;
      weights[start + 2] = (0.5 + rest) ** 2 / 2;
    }
    for (let k = Math.max(0, -firsts[0]); k < Math.min(counts[0], lengths[0] - firsts[0]); k++)
      for (let j = Math.max(0, -firsts[1]); j < Math.min(3, lengths[1] - firsts[1]); j++) {
        const row = ((firsts[0] + k) * lengths[1] + firsts[1] + j) * lengths[2] + firsts[2];
        const share = amount * weights[k] * weights[3 + j];
        for (let i = Math.max(0, -firsts[2]); i < Math.min(3, lengths[2] - firsts[2]); i++)
          tracer[row + i] += share * weights[6 + i];
      }
  };
}

export function createImager(
  workspace: Workspace,
  scan: Image,
  psf: ObjectPsf,
  openAxes: readonly number[] = [],
): Imager {
  const fwhmPx = psfFwhmPx(psf.model);
  const narrowestPx = narrowestOnEveryAxis(fwhmPx, scan);
  const wanted = gridFor(scan.shape, narrowestPx, SAMPLING);
  const shrinking = Math.min(1, (MOST_PIXELS / pixelCount(wanted)) ** (1 / wanted.length));
  const shape = wanted.map((length) => Math.max(4, Math.floor(length * shrinking)));
  const grid = createWorkingGrid(workspace, scan, noiseForSources(scan, fwhmPx, openAxes), shape);
  const steps = pixelSize(scan).map((step, axis) => step * grid.binning[axis]);
  const origin = grid.binning.map((binning) => 0.5 / binning - 0.5);
  const transferFor = transfersOn(grid, psf);
  const backgroundPx = narrowestPx.map(
    (width, axis) => BACKGROUND_WIDTHS * Math.max(width / grid.binning[axis], LEAST_BACKGROUND_PX),
  );

  function emphasised(values: Float32Array): Float32Array {
    const data = grid.withoutDrift(values);
    addScaled(data, -BACKGROUND_DISCOUNT, gaussianSmooth({ data, shape }, backgroundPx));
    return withMaskOf(grid.data, data);
  }

  const blurred = workspace.array(grid.data.length);
  return {
    grid,
    steps,
    widths: pixelSize(scan).map((step, axis) => Math.max(step * fwhmPx[axis], steps[axis])),
    target: emphasised(grid.data),
    draw(paint) {
      const tracer = new Float32Array(grid.data.length);
      paint(pointAdder(tracer, shape, steps, origin));
      return tracer;
    },
    imageOf(tracer, model) {
      workspace.filter('convolve', transferFor(model), shape, tracer, blurred);
      return emphasised(blurred);
    },
    indicesOf: (place) => place.map((at, axis) => at / steps[axis] + origin[axis]),
    placeOf: (indices) => indices.map((index, axis) => (index - origin[axis]) * steps[axis]),
  };
}

/** A length in units of the PSF's width in its own direction. */
export function inWidths(offset: Vector, widths: Vector): number {
  return Math.hypot(...offset.map((part, axis) => part / widths[axis]));
}

import { InputError } from '../../errors.ts';
import { type Image, statisticsOf } from '../../image/image.ts';
import { extractPlane, transposeImage } from '../../image/planes.ts';
import { latticeOf } from '../plan.ts';
import { averageOnto, type Lattice, type Picture } from '../resample.ts';
import type { SimulationSettings } from '../settings.ts';
import type { Phantom } from './phantoms.ts';

/** An image of the concentration of one kind of particle. */
export interface Tracer {
  readonly image: Image;
  readonly diameterNm: number;
}

/** The image as it lies in the scanner: centred, with its drive axis along z. */
function place(image: Image, { fovXMm, fovZMm }: SimulationSettings, notices: Set<string>): Picture {
  if (image.shape.length === 3) notices.add("The phantom is the volume's maximum-intensity projection.");
  const plane = extractPlane(image, { axis: image.driveAxis === 0 ? 1 : 0, index: 'mip' });
  const { data, shape, spacingMm } = plane.driveAxis === 0 ? transposeImage(plane) : plane;
  const { min, max, sum } = statisticsOf(data);
  if (!(max > 0 && Number.isFinite(sum))) {
    throw new InputError('a phantom needs finite pixels, some of them above zero. Choose another image.');
  }
  if (min < 0) notices.add("The phantom's negative pixels were set to zero.");
  const fittedMm = Math.min(fovXMm / shape[0], fovZMm / shape[1]);
  if (!spacingMm)
    notices.add(`The phantom has no spacing, so it was fitted to the FOV at ${+fittedMm.toPrecision(3)} mm a pixel.`);
  const steps = spacingMm ?? [fittedMm, fittedMm];
  const sizeMm = shape.map((length, axis) => (length - 1) * steps[axis]);
  if (sizeMm[0] > 1.001 * fovXMm || sizeMm[1] > 1.001 * fovZMm) {
    notices.add(`The phantom is ${sizeMm.map((mm) => +mm.toPrecision(3)).join(' × ')} mm, so it was cut to the FOV.`);
  }
  return { shape, spacingMm: steps, data: data.map((value) => Math.max(0, value)) };
}

/** Tracer beyond the scan's pixels is left out, so that the truth holds all that was scanned. */
export function imagePhantom(tracers: readonly Tracer[], settings: SimulationSettings): Phantom {
  const lattice = latticeOf(settings);
  if (tracers.length === 0) throw new InputError('Phantom: an imported image was asked for, but none was given.');
  const notices = new Set<string>();
  const layers = tracers.map(({ image, diameterNm }) => {
    const picture = place(image, settings, notices);
    const [rows, columns] = picture.shape;
    const outside = (index: number, axis: number): boolean =>
      Math.abs(index - (picture.shape[axis] - 1) / 2) * picture.spacingMm[axis] >
      ([settings.fovXMm, settings.fovZMm][axis] + lattice.spacingMm[axis]) / 2;
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        if (outside(row, 0) || outside(column, 1)) picture.data[row * columns + column] = 0;
      }
    }
    return { diameterNm, draw: (target: Lattice): Float32Array => averageOnto(picture, target) };
  });
  return { layers, notices: [...notices] };
}

import { type Grid, pixelCount } from '../../core/image/image.ts';
import type { Scan } from '../../core/scan.ts';
import { type Hdf5Entries, writeHdf5 } from '../hdf5/write.ts';
import { gatherInto, rowMajor } from '../scan/layout.ts';
import { mdfCommonEntries, PHYSICAL_AXES } from './details.ts';

/** MDF knows only x, y and z. A plane without such names is stored as x–z, and a volume with x fastest. */
function storedNames({ axes }: Grid): readonly string[] {
  if (axes.every((name) => PHYSICAL_AXES.includes(name))) return axes;
  return axes.length === 2 ? ['x', 'z'] : ['z', 'y', 'x'];
}

/** Only the sizes are known. A field's gradients sum to zero, so the largest has the other sign. */
function gradientEntries(sizes: Readonly<Record<string, number>> = {}): Hdf5Entries {
  const diagonal = PHYSICAL_AXES.map((name) => sizes[name] ?? 0);
  if (!diagonal.some(Boolean)) return {};
  const data = new Float64Array(9);
  diagonal.forEach((size, axis) => (data[4 * axis] = axis === diagonal.indexOf(Math.max(...diagonal)) ? -size : size));
  return { 'acquisition/gradient': { data, shape: [1, 1, 3, 3] } };
}

/** Voxels go in the default order, x fastest, for readers that ignore `order`. Fields with a "_" restore the view. */
export function writeMdf({ frames, details }: Scan, description: string | undefined): Promise<Uint8Array> {
  const { shape, spacingMm, driveAxis, axes: imageAxes } = frames[0];
  const names = storedNames(frames[0]);
  const stored = rowMajor(shape.map((length, axis) => ({ length, stepMm: spacingMm?.[axis] })));
  const axes = PHYSICAL_AXES.map((name) => stored[names.indexOf(name)] ?? { length: 1, stride: 0 });
  const voxelCount = pixelCount(shape);
  const data = new Float32Array(frames.length * voxelCount);
  frames.forEach((frame, i) => gatherInto(data.subarray(i * voxelCount), frame.data, [...axes].reverse()));
  // A plane has no known thickness. Readers divide by it, so it gets the finest step instead of zero.
  const extentsM = spacingMm && axes.map(({ length, stepMm }) => (length * (stepMm ?? Math.min(...spacingMm))) / 1000);
  return writeHdf5({
    ...mdfCommonEntries(details, frames.length, description),
    ...gradientEntries(details.gradientTPerM),
    'acquisition/numPeriodsPerFrame': 1n,
    'reconstruction/data': { data, shape: [frames.length, voxelCount, 1] },
    'reconstruction/size': BigInt64Array.from(axes, ({ length }) => BigInt(length)),
    'reconstruction/order': 'xyz',
    'reconstruction/fieldOfView': extentsM ? Float64Array.from(extentsM) : undefined,
    'reconstruction/_shownAxes': names.join(''),
    'reconstruction/_driveAxis': names[driveAxis],
    'reconstruction/_hasNominalAxes': names !== imageAxes,
  });
}

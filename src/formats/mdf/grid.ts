import { SCANNER_AXES } from '../../core/image/place.ts';
import { InputError } from '../../core/errors.ts';
import { formatShape, pixelCount } from '../../core/image/image.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { Numbers } from '../io/bytes.ts';
import { damaged, quoted } from '../io/messages.ts';
import { type Axis, columnMajor, isStep } from '../scan/axes.ts';

/** Where the voxels of a reconstruction lie. */
export interface VoxelGrid {
  /** x, y and z, with strides in voxels. */
  readonly axes: Axis[];
  /** The place on that grid of each stored voxel, if they are listed in some other order. */
  readonly places?: Uint32Array;
}

function gridFromSize(file: Hdf5File, size: Numbers, voxelCount: number): VoxelGrid {
  const lengths = SCANNER_AXES.map((_, axis) => size[axis] ?? 1);
  if (
    size.length > 3 ||
    !lengths.every((length) => Number.isInteger(length) && length > 0) ||
    pixelCount(lengths) !== voxelCount
  ) {
    throw damaged(`its size, ${formatShape(lengths)}, does not match its ${voxelCount} voxels`);
  }
  const order = file.strings('reconstruction/order')?.join('').trim().toLowerCase() || 'xyz';
  const fastestFirst = [...new Set(`${order}xyz`)];
  if (fastestFirst.length !== 3 || !fastestFirst.join('').startsWith(order)) {
    throw new InputError(
      `its voxel order, ${quoted(order)}, is not an order of x, y and z. Correct /reconstruction/order.`,
    );
  }
  const fieldOfViewM = file.numbers('reconstruction/fieldOfView') ?? [];
  const axes = fastestFirst.map((name) => {
    const axis = SCANNER_AXES.indexOf(name);
    return { name, length: lengths[axis], stepMm: (fieldOfViewM[axis] * 1000) / lengths[axis] };
  });
  return { axes: columnMajor(axes) };
}

/** The evenly spaced values that a coordinate takes, and which of them each voxel has. */
function lattice(
  coordinates: Float64Array,
  tolerance: number,
): { length: number; step: number; indices: Uint32Array } | null {
  const sorted = coordinates.slice().sort();
  const length = sorted.reduce((count, value, i) => count + Number(value - sorted[i - 1] > tolerance), 1);
  const step = length > 1 ? (sorted[sorted.length - 1] - sorted[0]) / (length - 1) : 0;
  const indices = Uint32Array.from(coordinates, (value) => (step ? Math.round((value - sorted[0]) / step) : 0));
  const isEven = !step || coordinates.every((value, i) => Math.abs(value - sorted[0] - indices[i] * step) < step / 100);
  return isEven ? { length, step, indices } : null;
}

function gridFromPositions(positionsM: Numbers, voxelCount: number): VoxelGrid | null {
  if (positionsM.length !== 3 * voxelCount) return null;
  const coordinates = SCANNER_AXES.map((_, axis) =>
    Float64Array.from({ length: voxelCount }, (__, i) => positionsM[3 * i + axis]),
  );
  const extent = Math.max(
    ...coordinates.map((values) => values.reduce((most, value) => Math.max(most, Math.abs(value - values[0])), 0)),
  );
  const lattices = coordinates.flatMap((values) => lattice(values, extent * 1e-6) ?? []);
  if (lattices.length < 3 || pixelCount(lattices.map(({ length }) => length)) !== voxelCount) return null;
  // The axis that changes first along the list is the fastest.
  const firstChange = ({ indices }: { indices: Uint32Array }): number =>
    indices.findIndex((index) => index !== indices[0]);
  const fastestFirst = [...lattices].sort((a, b) => firstChange(a) - firstChange(b));
  const axes = columnMajor(
    fastestFirst.map((each) => ({
      name: SCANNER_AXES[lattices.indexOf(each)],
      length: each.length,
      stepMm: each.step * 1000,
    })),
  );
  const places = Uint32Array.from({ length: voxelCount }, (_, i) =>
    fastestFirst.reduce((place, { indices }, axis) => place + indices[i] * axes[axis].stride, 0),
  );
  return places
    .slice()
    .sort()
    .every((place, i) => place === i)
    ? { axes, places }
    : null;
}

/** Every field that describes the grid is optional, so it comes from `size`, else `positions`, else the calibration. */
export function readVoxelGrid(file: Hdf5File, voxelCount: number, notices: string[]): VoxelGrid {
  const size = file.numbers('reconstruction/size');
  const declared = size && gridFromSize(file, size, voxelCount);
  if (declared?.axes.every(({ length, stepMm }) => length === 1 || isStep(stepMm))) return declared;
  const positions = file.numbers('reconstruction/positions');
  const listed = positions && gridFromPositions(positions, voxelCount);
  if (listed) return listed;
  if (declared) return declared;
  if (positions) throw new InputError('its voxel positions do not form an even grid. Resample it onto one.');
  const calibrationSize = file.numbers('calibration/size');
  if (calibrationSize && pixelCount([...calibrationSize.subarray(0, 3)]) === voxelCount) {
    notices.push('The reconstruction gives no size, so that of the calibration was assumed.');
    return gridFromSize(file, calibrationSize, voxelCount);
  }
  notices.push('The reconstruction gives neither its size nor its positions, so its voxels are shown as one row.');
  return { axes: [{ length: voxelCount, stride: 1 }] };
}

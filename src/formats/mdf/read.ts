import { SCANNER_AXES } from '../../core/image/place.ts';
import { InputError } from '../../core/errors.ts';
import { formatShape } from '../../core/image/image.ts';
import { type Hdf5File, readHdf5 } from '../hdf5/read.ts';
import type { Numbers } from '../io/bytes.ts';
import { checkShape } from '../io/limits.ts';
import { chooseChannel } from '../scan/channels.ts';
import { type Axis, rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext, ReconstructedScan } from '../scan/reader.ts';
import { readMdfDetails } from './details.ts';
import { readVoxelGrid } from './grid.ts';
import { placeVoxelGrid } from './place.ts';
import { readPlainHdf5 } from './plain-hdf5.ts';
import { readFrameTiming } from './sequence.ts';

const DATA = 'reconstruction/data';

/** The drive axis, where the file names it or only one of its three drive channels is on. */
function readDriveAxis(file: Hdf5File): string | undefined {
  const named = file.string('reconstruction/_driveAxis');
  if (named) return named;
  const strength = file.array('acquisition/drivefield/strength');
  if (strength?.shape.length !== 3 || strength.shape[1] !== 3) return undefined;
  const isOn = (channel: number): boolean =>
    strength.values.some((value, i) => value !== 0 && Math.floor(i / strength.shape[2]) % 3 === channel);
  const driven = SCANNER_AXES.filter((_, channel) => isOn(channel));
  return driven.length === 1 ? driven[0] : undefined;
}

/** MDF has no field for the method. Only a system matrix needs a solver, and MPIReco.jl records its own under either name. */
function isSystemMatrix(file: Hdf5File): boolean {
  return ['_parameters', 'parameters'].some((group) => file.has(`reconstruction/${group}/solver`));
}

/** The fastest axis becomes the columns, except that an x–z plane always has z along them. */
function shownOrder(file: Hdf5File, fastestFirst: readonly Axis[]): Axis[] {
  const long = fastestFirst.filter(({ length }) => length > 1).map(({ name }) => name);
  const order = file.string('reconstruction/_shownAxes') ?? (long.includes('z') && !long.includes('y') ? 'xz' : '');
  const rank = ({ name = '?' }: Axis): number => order.indexOf(name);
  return [...fastestFirst].reverse().sort((a, b) => rank(a) - rank(b));
}

/** The specification says frames × voxels × channels. Version 1, and some writers, leave out axes of length one. */
function storedLengths(shape: readonly number[], voxelsDeclared: number | undefined): readonly number[] {
  if (shape.length === 1) return [1, shape[0], 1];
  if (shape.length === 2)
    return shape[0] === voxelsDeclared && shape[1] !== voxelsDeclared ? [1, ...shape] : [...shape, 1];
  if (shape.length === 3) return shape;
  throw new InputError(
    `its reconstruction is ${formatShape(shape) || 'one number'}. Save it as frames × voxels × channels.`,
  );
}

function placeVoxels(values: Numbers, places: Uint32Array, channelCount: number): Numbers {
  const placed = values.slice();
  for (let i = 0; i < values.length; i++) {
    const voxel = Math.floor(i / channelCount) % places.length;
    placed[i + (places[voxel] - voxel) * channelCount] = values[i];
  }
  return placed;
}

function readReconstruction(file: Hdf5File, shape: number[], { variable, notices }: ReadContext): StoredScan {
  checkShape(shape);
  const size = file.numbers('reconstruction/size');
  const lengths = storedLengths(shape, size ? [...size.subarray(0, 3)].reduce((a, b) => a * b, 1) : undefined);
  const [frames, voxels, channels] = rowMajor(lengths.map((length) => ({ length })));
  const grid = readVoxelGrid(file, voxels.length, notices);
  const { axes, originLps } = placeVoxelGrid(file, grid, voxels.length);
  const reversed = file.string('reconstruction/_reversedAxes') ?? '';
  const drive = readDriveAxis(file);
  const areNamesNominal = file.number('reconstruction/_hasNominalAxes');
  const space = shownOrder(file, axes).map((axis) => ({
    ...axis,
    stride: axis.stride * voxels.stride,
    name: areNamesNominal ? undefined : axis.name,
    isReversed: reversed.includes(axis.name ?? '?'),
    isDrive: drive !== undefined && axis.name === drive,
  }));
  if (space.some(({ isDrive, length }) => isDrive && length === 1)) {
    notices.push(`The drive field ran along ${drive}, across this plane. The columns are taken as the drive axis.`);
  }
  const stored = file.realValues(DATA, notices);
  const values = grid.places ? placeVoxels(stored, grid.places, channels.length) : stored;
  return {
    ...chooseChannel(values, [{ ...frames, isTime: true }, ...space], channels, variable),
    originLps,
    details: {
      ...readMdfDetails(file),
      ...readFrameTiming(file, frames.length),
      ...(isSystemMatrix(file) && { isSystemMatrix: true }),
    },
  };
}

export function readMdf(bytes: Uint8Array, context: ReadContext): Promise<StoredScan | ReconstructedScan> {
  return readHdf5(bytes, async (file) => {
    const shape = file.shape(DATA);
    if (shape && !(context.fromSignal && file.has('measurement/data'))) return readReconstruction(file, shape, context);
    if (file.has('measurement') && file.has('acquisition')) {
      const { reconstructRawMdf } = await import('./raw-read.ts');
      return reconstructRawMdf(file, context);
    }
    if (file.has('version') && (file.has('study') || file.has('acquisition') || file.has('reconstruction'))) {
      throw new InputError(
        'it holds no image: this MDF file has no reconstruction and no measurement. Export it with one.',
      );
    }
    return readPlainHdf5(file, context);
  });
}

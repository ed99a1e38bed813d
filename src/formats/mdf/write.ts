import { stepsOf, transformPoint } from '../../core/image/affine.ts';
import { type Grid, pixelCount } from '../../core/image/image.ts';
import {
  hasScannerAxes,
  inThreeAxes,
  isTilted,
  middleIndex,
  nearestUntilted,
  SCANNER_AXES,
} from '../../core/image/place.ts';
import { norm, times } from '../../core/image/vector.ts';
import type { Scan } from '../../core/scan.ts';
import { type Hdf5Entries, writeHdf5 } from '../hdf5/write.ts';
import { type Axis, gatherInto, rowMajor } from '../scan/axes.ts';
import { keptOf, mdfCommonEntries } from './details.ts';
import { sequenceEntries } from './sequence.ts';

/** MDF knows only x, y and z. With no place or such names, a plane is stored as x–z, and a volume with x fastest. */
function storedNames(grid: Grid): string[] {
  const { affineLps, axes, shape } = grid;
  if (affineLps) return nearestUntilted(affineLps, shape).axes.map((axis) => SCANNER_AXES[axis]);
  const names = hasScannerAxes(grid) ? axes : axes.length === 2 ? ['x', 'z'] : ['z', 'y', 'x'];
  return inThreeAxes(names, SCANNER_AXES.find((name) => !names.includes(name)) ?? '');
}

/** Slices, rows and columns. Each is stored in ascending order of its coordinate, as MDF's grid runs. */
function storedAxes(grid: Grid, fieldOfViewM: readonly number[] | undefined): Axis[] {
  const { affineLps, spacingMm, shape } = grid;
  const steps = affineLps && stepsOf(affineLps);
  const lengths = inThreeAxes(shape, 1);
  const spacing = spacingMm && inThreeAxes<number | null>(spacingMm, null);
  return rowMajor(
    storedNames(grid).map((name, axis) => {
      const along = SCANNER_AXES.indexOf(name);
      // Readers divide by a plane's thickness, so one that is not known is given as the finer step instead of zero.
      const slabMm = fieldOfViewM ? 1000 * fieldOfViewM[along] : Math.min(...(spacingMm ?? []));
      const own = spacing?.[axis];
      const placed = steps && norm(steps[axis]);
      const stepMm =
        placed && !(own && Math.abs(own / placed - 1) < 1e-6) ? placed : (own ?? (spacing ? slabMm : undefined));
      return { name, length: lengths[axis], stepMm, isReversed: steps && steps[axis][along] < 0 };
    }),
  );
}

/** Every voxel's place in metres, in the order of the data. */
function positionsM({ affineLps = [] }: Grid, shown: readonly Axis[], slowestFirst: readonly Axis[]): Float64Array {
  const positions = new Float64Array(3 * pixelCount(shown.map(({ length }) => length)));
  const indices = new Float64Array(positions.length / 3);
  gatherInto(
    indices,
    indices.map((_, i) => i),
    slowestFirst,
  ).forEach((index, voxel) => {
    const at = shown.map(({ stride, length }) => Math.floor(index / stride) % length);
    positions.set(times(transformPoint(affineLps, at), 1e-3), 3 * voxel);
  });
  return positions;
}

/** A tilted grid needs every voxel's position. MPIFiles.jl needs a centre even where none is known. */
function placeEntries(grid: Grid, shown: readonly Axis[], slowestFirst: readonly Axis[]): Hdf5Entries {
  const { affineLps, shape } = grid;
  const centreMm = affineLps ? transformPoint(affineLps, middleIndex(shape)) : [0, 0, 0];
  return {
    'reconstruction/fieldOfViewCenter': Float64Array.from(centreMm, (mm) => mm / 1000),
    'reconstruction/_isPlaceUnknown': !affineLps,
    ...(isTilted(grid) && {
      'reconstruction/positions': { data: positionsM(grid, shown, slowestFirst), shape: [pixelCount(shape), 3] },
    }),
  };
}

/** Voxels go in the default order, x fastest, for readers that ignore `order`. Fields with a "_" restore the view. */
export function writeMdf({ frames, details }: Scan, description: string | undefined): Promise<Uint8Array> {
  const [grid] = frames;
  const kept = keptOf(details);
  const shown = storedAxes(grid, kept?.fieldOfViewM);
  const axes = SCANNER_AXES.flatMap((name) => shown.filter((axis) => axis.name === name));
  const voxelCount = pixelCount(grid.shape);
  const data = new Float32Array(frames.length * voxelCount);
  frames.forEach((frame, i) => gatherInto(data.subarray(i * voxelCount), frame.data, axes.toReversed()));
  const extentsM = axes.map(({ length, stepMm = NaN }) => (length * stepMm) / 1000);
  const namesOf = (list: readonly Axis[]): string => list.map(({ name }) => name).join('');
  const names = namesOf(shown.slice(-grid.shape.length));
  return writeHdf5({
    ...mdfCommonEntries(details, frames.length, description),
    ...sequenceEntries(details, kept?.sequence, kept?.integers['acquisition/numAverages'] || 1),
    ...placeEntries(grid, shown, axes.toReversed()),
    'reconstruction/data': { data, shape: [frames.length, voxelCount, 1] },
    'reconstruction/size': BigInt64Array.from(axes, ({ length }) => BigInt(length)),
    'reconstruction/order': 'xyz',
    'reconstruction/fieldOfView': extentsM.every(Number.isFinite) ? Float64Array.from(extentsM) : undefined,
    'reconstruction/_shownAxes': names,
    'reconstruction/_reversedAxes': namesOf(shown.filter(({ isReversed }) => isReversed)) || undefined,
    'reconstruction/_driveAxis': names[grid.driveAxis],
    'reconstruction/_hasNominalAxes': names !== grid.axes.join(''),
  });
}

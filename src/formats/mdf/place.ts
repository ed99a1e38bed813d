import { SAME_PLACE_MM, SCANNER_AXES } from '../../core/image/place.ts';
import { add, subtract, times, type Vector } from '../../core/image/vector.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { Numbers } from '../io/bytes.ts';
import { type Axis, isStep } from '../scan/axes.ts';
import type { VoxelGrid } from './grid.ts';

// MDF gives places in the scanner's x, y and z, and does not say how the subject lay. They stand for L, P and S.

interface Placed {
  readonly axes: Axis[];
  readonly originLps?: Vector;
}

/** Twelve digits drop the noise of converting metres. */
const tidy = (vector: Vector): number[] => vector.map((part) => Number(part.toPrecision(12)));

function alongOwnAxis({ name, stepMm }: Axis): Vector | undefined {
  return isStep(stepMm) ? tidy(SCANNER_AXES.map((other) => (other === name ? stepMm : 0))) : undefined;
}

/** From each voxel's position, which can describe a tilted grid. Null unless they all lie on one. */
function fromPositions({ axes, places }: VoxelGrid, positionsM: Numbers): Placed | null {
  const stored = places && new Uint32Array(places.length);
  places?.forEach((place, voxel) => stored && (stored[place] = voxel));
  const at = (place: number): number[] => {
    const start = 3 * (stored?.[place] ?? place);
    return times([...positionsM.subarray(start, start + 3)], 1000);
  };
  const origin = at(0);
  const steps = axes.map(({ length, stride }) =>
    times(subtract(at((length - 1) * stride), origin), 1 / Math.max(1, length - 1)),
  );
  for (let place = 0; place < positionsM.length / 3; place++) {
    for (let part = 0; part < 3; part++) {
      let expected = origin[part];
      for (let axis = 0; axis < axes.length; axis++)
        expected += (Math.floor(place / axes[axis].stride) % axes[axis].length) * steps[axis][part];
      if (!(Math.abs(1000 * positionsM[3 * (stored?.[place] ?? place) + part] - expected) <= SAME_PLACE_MM))
        return null;
    }
  }
  return {
    axes: axes.map((axis, i) => ({ ...axis, stepLps: axis.length > 1 ? tidy(steps[i]) : alongOwnAxis(axis) })),
    originLps: tidy(origin),
  };
}

/** The grid's axes with their steps in space, from the voxels' positions or else the centre of the field of view. */
export function placeVoxelGrid(file: Hdf5File, grid: VoxelGrid, voxelCount: number): Placed {
  const { axes } = grid;
  if (file.number('reconstruction/_isPlaceUnknown') || axes.length < 3) return { axes };
  const positions = file.numbers('reconstruction/positions');
  const listed = positions?.length === 3 * voxelCount && fromPositions(grid, positions);
  if (listed) return listed;
  const centreM = file.numbers('reconstruction/fieldOfViewCenter');
  const placed = axes.map((axis) => ({ ...axis, stepLps: alongOwnAxis(axis) }));
  if (centreM?.length !== 3 || placed.some(({ length, stepLps }) => length > 1 && !stepLps)) return { axes };
  const origin = placed.reduce(
    (at, { length, stepLps }) => (stepLps ? add(at, times(stepLps, -(length - 1) / 2)) : at),
    times([...centreM], 1000),
  );
  return { axes: placed, originLps: tidy(origin) };
}

import type { Raster } from '../../../core/image/resample.ts';
import { clamp } from '../../../core/numerics/statistics.ts';
import { perAxis, type Projection, type Spot, toPoint } from '../../state/view/projection.ts';

/** A tile starts and ends on multiples of this many cells, so that a small pan keeps the same one. */
const BLOCK = 64;

/** The part of a plane that is in view, in cells of whole pixels. Drawing it costs no more than the pane has pixels. */
export interface TileArea {
  /** The first pixel. */
  readonly first: Spot;
  /** Pixels per cell. */
  readonly stride: Spot;
  readonly cells: Spot;
}

export function tileAreaOf(projection: Projection, pixelRatio: number): TileArea {
  const { shape, step, size } = projection;
  const start = toPoint(projection, [0, 0]);
  const end = toPoint(projection, [size.height, size.width]);
  const stride = perAxis((axis) => clamp(Math.floor(1 / (step[axis] * pixelRatio)), 1, shape[axis]));
  const block = perAxis((axis) => BLOCK * stride[axis]);
  const first = perAxis(
    (axis) => block[axis] * Math.floor(clamp(start[axis] - stride[axis], 0, shape[axis] - 1) / block[axis]),
  );
  const cells = perAxis((axis) => {
    const past = clamp(
      block[axis] * Math.ceil((end[axis] + 2 * stride[axis]) / block[axis]),
      first[axis] + 1,
      shape[axis],
    );
    return Math.ceil((past - first[axis]) / stride[axis]);
  });
  return { first, stride, cells };
}

/** The mean of each cell. Picking one pixel of each instead would make noise look coarser than it is. */
export function cellMeans({ data, shape }: Raster, { first, stride, cells }: TileArea): Float32Array {
  const [rows, columns] = shape;
  const [cellRows, cellColumns] = cells;
  if (cellRows === rows && cellColumns === columns) return data;
  const means = new Float32Array(cellRows * cellColumns);
  for (let i = 0; i < cellRows; i++) {
    const top = first[0] + i * stride[0];
    if (stride[0] === 1 && stride[1] === 1) {
      means.set(data.subarray(top * columns + first[1], top * columns + first[1] + cellColumns), i * cellColumns);
      continue;
    }
    const bottom = Math.min(rows, top + stride[0]);
    for (let j = 0; j < cellColumns; j++) {
      const left = first[1] + j * stride[1];
      const right = Math.min(columns, left + stride[1]);
      let sum = 0;
      for (let row = top; row < bottom; row++) {
        for (let index = row * columns + left, past = row * columns + right; index < past; index++) sum += data[index];
      }
      means[i * cellColumns + j] = sum / ((bottom - top) * (right - left));
    }
  }
  return means;
}

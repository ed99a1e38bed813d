import { mainAxis, type Vector } from './vector.ts';
import { type Affine, affineFrom } from './affine.ts';
import { pixelCount, stridesOf } from './image.ts';
import { inThreeAxes } from './place.ts';
import type { Raster } from './resample.ts';

/**
 * Trilinear interpolation of `source` at each index of `shape`, which `toSource` takes to an index of the source. A voxel
 * reaches half a step past its centre. Beyond that, the values are NaN.
 */
export function reslice(source: Raster, toSource: Affine, shape: readonly number[]): Float32Array {
  const { data } = source;
  const [depth, height, width] = inThreeAxes(source.shape, 1);
  const [slices, rows, columns] = inThreeAxes(shape, 1);
  const [[zs, zr, zc, z0], [ys, yr, yc, y0], [xs, xr, xc, x0]] = toSource;
  const result = new Float32Array(slices * rows * columns).fill(NaN);
  for (let slice = 0, target = 0; slice < slices; slice++) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, target++) {
        let z = z0 + zs * slice + zr * row + zc * column;
        let y = y0 + ys * slice + yr * row + yc * column;
        let x = x0 + xs * slice + xr * row + xc * column;
        if (!(z >= -0.5 && z <= depth - 0.5 && y >= -0.5 && y <= height - 0.5 && x >= -0.5 && x <= width - 0.5))
          continue;
        z = z < 0 ? 0 : z > depth - 1 ? depth - 1 : z;
        y = y < 0 ? 0 : y > height - 1 ? height - 1 : y;
        x = x < 0 ? 0 : x > width - 1 ? width - 1 : x;
        const k = z | 0;
        const j = y | 0;
        const i = x | 0;
        const at = (k * height + j) * width + i;
        const right = x > i ? 1 : 0;
        const down = y > j ? width : 0;
        const near = bilinear(data, at, right, down, x - i, y - j);
        result[target] =
          z > k ? near + (z - k) * (bilinear(data, at + height * width, right, down, x - i, y - j) - near) : near;
      }
    }
  }
  return result;
}

function bilinear(data: Float32Array, at: number, right: number, down: number, u: number, v: number): number {
  const top = data[at] + u * (data[at + right] - data[at]);
  return top + v * (data[at + down] + u * (data[at + down + right] - data[at + down]) - top);
}

/** A volume's maximum-intensity projection, and the affine from an index of the volume to one of the projection. */
export interface Projected extends Raster {
  readonly fromVolume: Affine;
}

/** Projects along a direction of the volume's indices, by shifting each slice by whole pixels (shear-warp). */
export function projectAlong({ data, shape }: Raster, direction: Vector): Projected {
  const along = mainAxis(direction);
  const kept = [0, 1, 2].filter((axis) => axis !== along);
  const shears = kept.map((axis) => -direction[axis] / direction[along]);
  const reaches = shears.map((shear) => Math.round(shear * (shape[along] - 1)));
  const starts = reaches.map((reach) => Math.max(0, -reach));
  const size = kept.map((axis, i) => shape[axis] + Math.abs(reaches[i]));
  const projection = new Float32Array(pixelCount(size)).fill(-Infinity);
  const offsets = Int32Array.from({ length: shape[along] }, (_, depth) => {
    const [row, column] = shears.map((shear, i) => starts[i] + Math.round(shear * depth));
    return row * size[1] + column;
  });
  // The volume is read in the order in which it is stored, whichever axis is projected.
  const targetOf = shape.map((length, axis) =>
    axis === along ? offsets : Int32Array.from({ length }, (_, index) => index * stridesOf(size)[kept.indexOf(axis)]),
  );
  const [bySlice, byRow, byColumn] = targetOf;
  for (let slice = 0, at = 0; slice < shape[0]; slice++) {
    for (let row = 0; row < shape[1]; row++) {
      const start = bySlice[slice] + byRow[row];
      for (let column = 0; column < byColumn.length; column++, at++) {
        if (data[at] > projection[start + byColumn[column]]) projection[start + byColumn[column]] = data[at];
      }
    }
  }
  const steps = [0, 1, 2].map((axis) => [
    0,
    ...kept.map((other, i) => (axis === along ? shears[i] : Number(axis === other))),
  ]);
  return {
    data: projection.map((value) => (value === -Infinity ? NaN : value)),
    shape: size,
    fromVolume: affineFrom(steps, [0, ...starts]),
  };
}

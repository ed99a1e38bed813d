import { pixelCount } from '../../image/image.ts';
import { scaleBy } from '../../image/scale.ts';
import { asVolume, checkFits } from '../sizes.ts';
import type { DualField } from '../steps.ts';
import { Arena } from './heap.ts';
import type { AddressOf, RunStep } from './steps.ts';

const VECTOR_BYTES = 16;
const inWholeVectors = (bytes: number): number => Math.ceil(bytes / VECTOR_BYTES) * VECTOR_BYTES;

/** A byte for each pixel, whose bits 0, 1 and 2 say that it has a next pixel across slices, rows and columns. */
function storeNeighbours(arena: Arena, [slices, rows, columns]: readonly number[]): number {
  const address = arena.allocate(slices * rows * columns);
  const bytes = new Uint8Array(arena.buffer, address, slices * rows * columns);
  for (let row = 0; row < slices * rows; row++) {
    const bits = (row < (slices - 1) * rows ? 1 : 0) | (row % rows < rows - 1 ? 2 : 0);
    bytes.fill(bits | 4, row * columns, (row + 1) * columns - 1);
    bytes[(row + 1) * columns - 1] = bits;
  }
  return address;
}

export function simdDualField(shape: readonly number[], arena: Arena, run: RunStep, addressOf: AddressOf): DualField {
  const volume = asVolume(shape);
  const sliceBytes = shape.length === 3 ? 4 * volume[1] * volume[2] : 0;
  const rowBytes = 4 * volume[2];
  const lead = inWholeVectors(Math.max(sliceBytes, rowBytes));
  const span = lead + inWholeVectors(4 * pixelCount(shape));
  const start = arena.allocate(3 * span);
  const neighbours = storeNeighbours(arena, volume);

  function layout(x: Float32Array, factors: readonly number[]): number[] {
    checkFits(shape, shape, x);
    return [start + lead, span, sliceBytes, rowBytes, ...(shape.length === 3 ? factors : [0, ...factors])];
  }
  return {
    ascend: (x, factors, { scale, weights, relaxation }, huber = 0) =>
      run(
        'ascendDualField',
        [x],
        ...layout(x, factors),
        neighbours,
        weights ? addressOf(weights) : 0,
        scale,
        relaxation,
        huber,
      ),
    addDivergence: (output, x, factors) => run('addDivergence', [output, x], ...layout(x, factors)),
    scale: (factor) => void scaleBy(new Float32Array(arena.buffer, start, (3 * span) / 4), factor),
  };
}

import { NEGLIGIBLE, type PixelSteps } from '../engine.ts';
import type { Crew, KernelName } from './crew.ts';
import type { Arena } from './heap.ts';

/** As in assembly/pixels.ts. */
const CHUNK_BYTES = 4096;
const SHARED_FROM_BYTES = 1_500_000;

/** `addressOf` refuses an array that is not the workspace's own. */
export function simdPixelSteps(arena: Arena, crew: Crew, addressOf: (array: Float32Array) => number): PixelSteps {
  const chunksOf = (values: Float32Array): number => Math.ceil(values.byteLength / CHUNK_BYTES);
  const sumsFor = (values: Float32Array): number => arena.temporary('sums', 16 * chunksOf(values));

  function run(kernel: KernelName, arrays: Float32Array[], ...args: number[]): void {
    const bytes = arrays[0].byteLength;
    if (arrays.some((array) => array.byteLength !== bytes)) throw new RangeError('The arrays differ in length.');
    const job = { kernel, tasks: chunksOf(arrays[0]), shared: bytes >= SHARED_FROM_BYTES };
    crew.run(job, bytes, ...arrays.map(addressOf), ...args);
  }

  /** Adds up the chunks' first or second sums, always in the same order. */
  function total(values: Float32Array, which: 0 | 1): number {
    const address = sumsFor(values);
    const sums = new Float64Array(arena.buffer, address, 2 * chunksOf(values));
    let sum = 0;
    for (let i = which; i < sums.length; i += 2) sum += sums[i];
    return sum;
  }

  return {
    sumOfMagnitudes(values) {
      run('sumOfMagnitudes', [values], sumsFor(values));
      return total(values, 0);
    },
    multiply: (values, factors) => run('multiply', [values, factors]),
    shrink: (values, threshold, gain) => run('shrink', [values], threshold, gain),
    divideInto: (values, numerators, floor) => run('divideInto', [values, numerators], floor),
    extrapolate: (previous, current, momentum) => run('extrapolate', [previous, current], momentum),
    correct(values, factors, change) {
      run('correct', [values, factors, change], NEGLIGIBLE, sumsFor(values));
      return [total(values, 0), total(values, 1)];
    },
  };
}

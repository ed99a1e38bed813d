import type { Spectrum } from '../spectrum.ts';
import {
  DECIMATION,
  DECIMATION_TAPS,
  NEGLIGIBLE,
  type PixelSteps,
  type RowSteps,
  type SpectrumSteps,
} from '../steps.ts';
import { Arena } from './heap.ts';
import { ThreadPool, type KernelName } from './thread-pool.ts';

/** As in assembly/chunks.ts. */
const CHUNK_BYTES = 4096;
/** Below this many bytes in all its arrays, a step is over before another thread has joined in. */
const SHARED_FROM_BYTES = 600_000;

/** Runs a kernel over arrays of one length. Their addresses are its first arguments. */
export type RunStep = (kernel: KernelName, arrays: Float32Array[], ...args: number[]) => void;
/** Refuses an array that is not the workspace's own. */
export type AddressOf = (array: Float32Array | Int32Array) => number;

const chunksOf = (values: Float32Array): number => Math.ceil(values.byteLength / CHUNK_BYTES);

export function stepRunner(pool: ThreadPool, addressOf: AddressOf): RunStep {
  return (kernel, arrays, ...args) => {
    const bytes = arrays[0].byteLength;
    if (arrays.some((array) => array.byteLength !== bytes)) throw new RangeError('The arrays differ in length.');
    const job = { kernel, tasks: chunksOf(arrays[0]), shared: bytes * Math.max(arrays.length, 2) >= SHARED_FROM_BYTES };
    pool.run(job, bytes, ...arrays.map(addressOf), ...args);
  };
}

export function simdPixelSteps(arena: Arena, run: RunStep): PixelSteps {
  /** Runs a kernel that leaves two numbers for each chunk, and gives the first and the second of every chunk. */
  function reduce(kernel: KernelName, arrays: Float32Array[], ...args: number[]): (which: 0 | 1) => Float64Array {
    const chunks = chunksOf(arrays[0]);
    const address = arena.temporary('sums', 16 * chunks);
    run(kernel, arrays, ...args, address);
    return (which) => {
      const pairs = new Float64Array(arena.buffer, address, 2 * chunks);
      const parts = new Float64Array(chunks);
      for (let chunk = 0; chunk < chunks; chunk++) parts[chunk] = pairs[2 * chunk + which];
      return parts;
    };
  }
  const total = (parts: Float64Array): number => parts.reduce((sum, part) => sum + part, 0);

  return {
    sumOfMagnitudes: (values) => total(reduce('sumOfMagnitudes', [values])(0)),
    largest: (values) => reduce('largest', [values])(0).reduce((most, part) => Math.max(most, part), 0),
    dot: (x, y) => total(reduce('dot', [x, y])(0)),
    combine: (output, a, x, b, y) => run('combine', [output, x, y], a, b),
    multiply: (values, factors) => run('multiply', [values, factors]),
    shrink: (values, threshold, gain) => run('shrink', [values], threshold, gain),
    divideInto: (values, numerators, floor) => run('divideInto', [values, numerators], floor),
    extrapolate: (previous, current, momentum) => run('extrapolate', [previous, current], momentum),
    correct(values, factors, change) {
      const sums = reduce('correct', [values, factors, change], NEGLIGIBLE);
      return [total(sums(0)), total(sums(1))];
    },
    ascendL1Dual: (u, x, { scale, weights, relaxation }, descent) =>
      run('ascendL1Dual', [u, x, weights, descent], scale, relaxation),
  };
}

export function simdRowSteps(arena: Arena, pool: ThreadPool, addressOf: AddressOf): RowSteps {
  let taps = 0;
  function run(kernel: KernelName, coarse: Float32Array, fine: Float32Array, count: number): void {
    if (count < DECIMATION || coarse.length % count !== 0 || fine.length !== DECIMATION * coarse.length)
      throw new RangeError('The arrays do not make rows of that length.');
    taps ||= arena.store(Float32Array.from(DECIMATION_TAPS));
    const job = { kernel, tasks: coarse.length / count, shared: fine.byteLength >= SHARED_FROM_BYTES };
    pool.run(job, addressOf(coarse), addressOf(fine), count, taps);
  }
  return {
    decimateRows: (coarse, fine, count) => run('decimateRows', coarse, fine, count),
    interpolateRows: (coarse, fine, count) => run('interpolateRows', coarse, fine, count),
  };
}

export function simdSpectrumSteps(run: RunStep, addressOf: AddressOf): SpectrumSteps {
  const partsOf = (...spectra: Spectrum[]): Float32Array[] => spectra.flatMap(({ re, im }) => [re, im]);
  return {
    limitPhase: (spectrum, { scan, sine, products }) => run('limitPhase', [...partsOf(spectrum, scan), sine, products]),
    shareGain(spectrum, { mirrors, own, shared, products }) {
      const addresses = [0, 1, 2].map((nth) => (mirrors[nth] ? addressOf(mirrors[nth]) : 0));
      run('shareGain', [...partsOf(spectrum), own, shared, products], NEGLIGIBLE, ...addresses);
    },
    solveNormalEquations(x, { transfer, dataResidual, priorResidual, dataWeight, priorWeight, penalty }, relaxation) {
      const arrays = [...partsOf(x, transfer, dataResidual, priorResidual), dataWeight, priorWeight];
      run('solveNormalEquations', arrays, penalty, relaxation);
    },
  };
}

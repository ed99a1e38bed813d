import type { Workspace } from '../engine.ts';
import { checkFits } from '../sizes.ts';
import { fillMirror, type Spectrum } from '../spectrum.ts';
import { simdDualField } from './dual-field.ts';
import { Arena, type Heap } from './heap.ts';
import { Passes, type ColumnRule } from './passes.ts';
import { simdPixelSteps, simdRowSteps, simdSpectrumSteps, stepRunner } from './steps.ts';
import type { ThreadPool } from './thread-pool.ts';

export function openWorkspace(heap: Heap, pool: ThreadPool, onClose: () => void): Workspace {
  const arena = new Arena(heap);
  const passes = new Passes(arena, pool);
  const own = new Set<Float32Array | Int32Array>();
  let open = true;

  function array(length: number): Float32Array {
    const start = arena.allocate(4 * length);
    const values = new Float32Array(arena.buffer, start, length);
    own.add(values);
    return values;
  }

  function addressOf(values: Float32Array | Int32Array): number {
    if (!own.has(values)) throw new RangeError('The array does not belong to this workspace.');
    return values.byteOffset;
  }

  /** An array in the engine's memory: the given one, or a stand-in of its length. */
  function within(values: Float32Array): Float32Array {
    if (own.has(values)) return values;
    const start = arena.temporary('stand-in', values.byteLength);
    return new Float32Array(arena.buffer, start, values.length);
  }

  function run(
    rule: ColumnRule,
    spectrum: Spectrum,
    shape: readonly number[],
    input: Float32Array,
    output: Float32Array,
  ): void {
    checkFits(shape, spectrum.shape, input, output);
    addressOf(spectrum.re);
    const source = within(input);
    const target = within(output);
    if (rule !== 'load' && source !== input) source.set(input);
    passes.run(rule, spectrum, shape, source.byteOffset, target.byteOffset);
    if (rule !== 'store' && target !== output) output.set(target);
  }

  const runStep = stepRunner(pool, addressOf);
  return {
    ...simdPixelSteps(arena, runStep),
    ...simdRowSteps(arena, pool, addressOf),
    ...simdSpectrumSteps(runStep, addressOf),
    spectrum: (shape) => passes.createSpectrum(shape, array),
    dualField: (shape) => simdDualField(shape, arena, runStep, addressOf),
    mirrorOf(spectrum, axes) {
      const start = arena.allocate(spectrum.re.byteLength);
      const mirror = new Int32Array(arena.buffer, start, spectrum.re.length);
      own.add(mirror);
      return fillMirror(spectrum, axes, mirror);
    },
    array,
    release(values) {
      arena.free(addressOf(values));
      own.delete(values);
    },
    transform(values, shape, spectrum = passes.createSpectrum(shape, array)) {
      run('store', spectrum, shape, values, values);
      return spectrum;
    },
    inverse: (spectrum, output, shape = spectrum.shape) => run('load', spectrum, shape, output, output),
    filter: run,
    close() {
      if (!open) return;
      open = false;
      own.clear();
      arena.close();
      onClose();
    },
  };
}

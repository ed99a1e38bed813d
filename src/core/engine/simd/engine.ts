import type { Engine } from '../engine.ts';
import { Heap } from './heap.ts';
import { ThreadPool, type StartThread } from './thread-pool.ts';
import { openWorkspace } from './workspace.ts';

/** A WebAssembly memory never shrinks, so one that has grown past this is given up once its work is done. */
const KEEP_UP_TO_BYTES = 512 * 2 ** 20;

/** The kernels in assembly/, on `threads` threads that share one memory. Throws if this runtime cannot run them. */
export function createSimdEngine(module: WebAssembly.Module, threads: number, startThread: StartThread): Engine {
  const setUp = (): { heap: Heap; pool: ThreadPool } => {
    const heap = new Heap();
    return { heap, pool: new ThreadPool(module, heap.memory, threads, startThread) };
  };
  let machine = setUp();
  let openCount = 0;

  function onClose(): void {
    if (--openCount > 0 || machine.heap.memory.buffer.byteLength <= KEEP_UP_TO_BYTES) return;
    machine.pool.close();
    machine = setUp();
  }

  return {
    name: 'simd',
    threads,
    notice: null,
    open() {
      openCount++;
      return openWorkspace(machine.heap, machine.pool, onClose);
    },
  };
}

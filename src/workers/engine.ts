import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Engine } from '../core/engine/engine.ts';
import { portableEngine } from '../core/engine/portable/engine.ts';
import { createSimdEngine } from '../core/engine/simd/engine.ts';
import type { StartThread } from '../core/engine/simd/thread-pool.ts';
import { messageOf } from '../core/errors.ts';
import { resourcePath } from './resources.ts';

/** Each thread costs memory, and a pass over one image has too few tasks to keep many more busy. */
const MOST_THREADS_BY_DEFAULT = 8;

export interface EngineOptions {
  threads?: number;
  /** Where the compiled kernels are, if not in their usual place. */
  kernelsPath?: string;
}

const engines = new Map<string, Promise<Engine>>();

/** A helper never keeps the process alive, and Node ends it with the thread that started it. */
const startThread: StartThread = (state) => {
  try {
    const worker = new Worker(resourcePath('engine-thread.ts', 'engine-thread.cjs'), { workerData: state });
    // A helper that cannot start takes no tasks, and the others do its share.
    worker.on('error', () => undefined).unref();
    return () => void worker.terminate();
  } catch {
    return () => undefined;
  }
};

async function createEngine(threads: number, kernelsPath: string): Promise<Engine> {
  try {
    return createSimdEngine(new WebAssembly.Module(await readFile(kernelsPath)), threads, startThread);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = missing ? 'are missing; `npm run build` makes them' : `cannot run here (${messageOf(error)})`;
    return { ...portableEngine, notice: `This ran on the slower fft.js engine, as the fast kernels ${cause}.` };
  }
}

/** Where programs share the cores, threads that wait for each other waste time, so the environment may ask for fewer. */
function defaultThreads(): number {
  const asked = Number(process.env.ZEROPHASE_THREADS);
  return Math.min(availableParallelism(), Number.isInteger(asked) && asked > 0 ? asked : MOST_THREADS_BY_DEFAULT);
}

/** The SIMD engine, or else the fft.js engine with a notice that says why. Each thread keeps the ones that it loaded. */
export function loadEngine({
  threads = defaultThreads(),
  kernelsPath = resourcePath('../../build/kernels.wasm', 'kernels.wasm'),
}: EngineOptions = {}): Promise<Engine> {
  const key = `${threads} ${kernelsPath}`;
  const engine = engines.get(key) ?? createEngine(threads, kernelsPath);
  engines.set(key, engine);
  return engine;
}

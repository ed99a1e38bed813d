const KERNEL_NAMES = [
  'forwardRows',
  'inverseRows',
  'filterColumns',
  'sumOfMagnitudes',
  'multiply',
  'shrink',
  'divideInto',
  'extrapolate',
  'correct',
  'largest',
  'dot',
  'combine',
  'ascendL1Dual',
  'ascendDualField',
  'addDivergence',
  'limitPhase',
  'shareGain',
  'solveNormalEquations',
  'decimateRows',
  'interpolateRows',
] as const;
export type KernelName = (typeof KERNEL_NAMES)[number];
type Kernel = (...args: number[]) => void;

/** All that a thread needs to join in. It survives a structured clone. */
export interface SharedState {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** The counters below. */
  readonly counters: Int32Array;
  /** The current job: the fields below, then the kernel's arguments. */
  readonly job: Float64Array;
  /** Zero for the thread that owns the pool. */
  readonly thread: number;
}

/** Starts a thread that calls `runWorker(state)`, and returns how to stop it. */
export type StartThread = (state: SharedState) => () => void;

const UNCLAIMED = 0;
const UNFINISHED = 16;
const FAILED = 17;
const KERNEL = 0;
const TASKS = 1;
const BATCHES = 2;
const SCRATCH = 3;
const SCRATCH_BYTES = 4;
const MEMORY_BYTES = 5;
const ARGUMENTS = 6;
const MOST_ARGUMENTS = 14;
/** Tasks are claimed in batches. There are more than threads, so that a thread that starts late or loses its core holds up little. */
const BATCHES_PER_THREAD = 8;

/** Waking a thread takes about as long as this many spins, and in a run the next job mostly comes sooner. */
const SPINS_BEFORE_SLEEP = 10_000;

function waitWhile(counters: Int32Array, index: number, value: number): void {
  for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (Atomics.load(counters, index) !== value) return;
  Atomics.wait(counters, index, value);
}

function instantiate({ module, memory }: SharedState): Kernel[] {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return KERNEL_NAMES.map((name) => {
    if (typeof exports[name] !== 'function') throw new Error(`they lack ${name}`);
    return exports[name] as Kernel;
  });
}

function runTasks(kernels: Kernel[], { job, thread }: SharedState, from: number, to: number): void {
  const scratch = job[SCRATCH] + thread * job[SCRATCH_BYTES];
  const a = ARGUMENTS;
  // prettier-ignore
  kernels[job[KERNEL]](from, to, scratch, job[a], job[a + 1], job[a + 2], job[a + 3], job[a + 4], job[a + 5], job[a + 6],
    job[a + 7], job[a + 8], job[a + 9], job[a + 10], job[a + 11], job[a + 12], job[a + 13]);
}

/** Takes batches until none is left. A job cannot end while a batch is held, so it is safe to read after a claim. */
function takeBatches(kernels: Kernel[], state: SharedState, beforeEach?: () => void): void {
  const { counters, job } = state;
  for (let left = Atomics.load(counters, UNCLAIMED); left > 0; left = Atomics.load(counters, UNCLAIMED)) {
    if (Atomics.compareExchange(counters, UNCLAIMED, left, left - 1) !== left) continue;
    const batch = job[BATCHES] - left;
    const from = Math.floor((batch * job[TASKS]) / job[BATCHES]);
    try {
      beforeEach?.();
      runTasks(kernels, state, from, Math.floor(((batch + 1) * job[TASKS]) / job[BATCHES]));
    } catch {
      Atomics.store(counters, FAILED, 1);
    }
    if (Atomics.sub(counters, UNFINISHED, 1) === 1) Atomics.notify(counters, UNFINISHED);
  }
}

/** A worker thread's loop. It sleeps between jobs. */
export function runWorker(state: SharedState): never {
  const kernels = instantiate(state);
  let knownBytes = 0;
  const noticeGrowth = (): void => {
    // A thread may hear of another's growth late. Growing by nothing brings its bounds up to date.
    if (state.job[MEMORY_BYTES] > knownBytes) state.memory.grow(0);
    knownBytes = state.job[MEMORY_BYTES];
  };
  for (;;) {
    waitWhile(state.counters, UNCLAIMED, 0);
    takeBatches(kernels, state, noticeGrowth);
  }
}

export interface Job {
  readonly kernel: KernelName;
  readonly tasks: number;
  /** Whether the job is long enough to be worth waking other threads. */
  readonly shared: boolean;
  /** One block of `scratchBytes` per thread. */
  readonly scratch?: number;
  readonly scratchBytes?: number;
}

/**
 * Runs kernels on this thread and its workers. Each task's arithmetic is the same on any thread, so the result does not
 * depend on their number. Workers start with the first long job, and join in once they are up.
 */
export class ThreadPool {
  readonly threads: number;
  readonly #state: SharedState;
  readonly #kernels: Kernel[];
  readonly #startThread: StartThread;
  #workers: (() => void)[] | null = null;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory, threads: number, startThread: StartThread) {
    const counters = new Int32Array(new SharedArrayBuffer(128));
    const job = new Float64Array(new SharedArrayBuffer(8 * (ARGUMENTS + MOST_ARGUMENTS)));
    this.threads = threads;
    this.#state = { module, memory, counters, job, thread: 0 };
    this.#kernels = instantiate(this.#state);
    this.#startThread = startThread;
  }

  run({ kernel, tasks, shared, scratch = 0, scratchBytes = 0 }: Job, ...args: number[]): void {
    const state = this.#state;
    const { counters, job } = state;
    const batches = Math.min(tasks, this.threads * BATCHES_PER_THREAD);
    job[KERNEL] = KERNEL_NAMES.indexOf(kernel);
    job[SCRATCH] = scratch;
    for (let i = 0; i < args.length; i++) job[ARGUMENTS + i] = args[i];
    if (!shared || this.threads === 1 || batches === 1) return runTasks(this.#kernels, state, 0, tasks);

    this.#workers ??= Array.from({ length: this.threads - 1 }, (_, i) =>
      this.#startThread({ ...state, thread: i + 1 }),
    );
    job[TASKS] = tasks;
    job[BATCHES] = batches;
    job[SCRATCH_BYTES] = scratchBytes;
    job[MEMORY_BYTES] = state.memory.buffer.byteLength;
    Atomics.store(counters, UNFINISHED, batches);
    Atomics.store(counters, UNCLAIMED, batches);
    Atomics.notify(counters, UNCLAIMED, batches - 1);
    takeBatches(this.#kernels, state);
    for (let left = Atomics.load(counters, UNFINISHED); left > 0; left = Atomics.load(counters, UNFINISHED)) {
      waitWhile(counters, UNFINISHED, left);
    }
    if (Atomics.exchange(counters, FAILED, 0)) throw new Error(`The ${kernel} kernel failed.`);
  }

  close(): void {
    for (const stop of this.#workers ?? []) stop();
    this.#workers = null;
  }
}

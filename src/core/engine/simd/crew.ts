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
] as const;
export type KernelName = (typeof KERNEL_NAMES)[number];
type Kernel = (...args: number[]) => void;

/** All that a thread needs to join in. It survives a structured clone. */
export interface Posting {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** The counters below. */
  readonly board: Int32Array;
  /** The current job: the fields below, then the kernel's arguments. */
  readonly job: Float64Array;
  /** Zero for the thread that owns the crew. */
  readonly thread: number;
}

/** Starts a thread that calls `help(posting)`, and returns how to stop it. */
export type StartThread = (posting: Posting) => () => void;

const [UNCLAIMED, UNFINISHED, FAILED] = [0, 16, 17];
const [KERNEL, TASKS, SHARES, SCRATCH, SCRATCH_BYTES, MEMORY_BYTES, ARGUMENTS] = [0, 1, 2, 3, 4, 5, 6];
const MOST_ARGUMENTS = 10;
/** More shares than threads, so that a thread that starts late or loses its core holds up little. */
const SHARES_PER_THREAD = 8;

/** Waking a thread takes about as long as this many looks, and in a run the next job mostly comes sooner. */
const LOOKS_BEFORE_SLEEP = 10_000;

function waitWhile(board: Int32Array, index: number, value: number): void {
  for (let look = 0; look < LOOKS_BEFORE_SLEEP; look++) if (Atomics.load(board, index) !== value) return;
  Atomics.wait(board, index, value);
}

function instantiate({ module, memory }: Posting): Kernel[] {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return KERNEL_NAMES.map((name) => {
    if (typeof exports[name] !== 'function') throw new Error(`they lack ${name}`);
    return exports[name] as Kernel;
  });
}

function runTasks(kernels: Kernel[], { job, thread }: Posting, from: number, to: number): void {
  const scratch = job[SCRATCH] + thread * job[SCRATCH_BYTES];
  const a = ARGUMENTS;
  // prettier-ignore
  kernels[job[KERNEL]](from, to, scratch, job[a], job[a + 1], job[a + 2], job[a + 3], job[a + 4], job[a + 5], job[a + 6],
    job[a + 7], job[a + 8], job[a + 9]);
}

/** Takes shares until none is left. A job cannot end while a share is held, so it is safe to read after a claim. */
function takeShares(kernels: Kernel[], posting: Posting, beforeEach?: () => void): void {
  const { board, job } = posting;
  for (let left = Atomics.load(board, UNCLAIMED); left > 0; left = Atomics.load(board, UNCLAIMED)) {
    if (Atomics.compareExchange(board, UNCLAIMED, left, left - 1) !== left) continue;
    const share = job[SHARES] - left;
    const from = Math.floor((share * job[TASKS]) / job[SHARES]);
    try {
      beforeEach?.();
      runTasks(kernels, posting, from, Math.floor(((share + 1) * job[TASKS]) / job[SHARES]));
    } catch {
      Atomics.store(board, FAILED, 1);
    }
    if (Atomics.sub(board, UNFINISHED, 1) === 1) Atomics.notify(board, UNFINISHED);
  }
}

/** A helper thread's whole life. It sleeps between runs. */
export function help(posting: Posting): never {
  const kernels = instantiate(posting);
  let knownBytes = 0;
  const noticeGrowth = (): void => {
    // A thread may hear of another's growth late. Growing by nothing brings its bounds up to date.
    if (posting.job[MEMORY_BYTES] > knownBytes) posting.memory.grow(0);
    knownBytes = posting.job[MEMORY_BYTES];
  };
  for (;;) {
    waitWhile(posting.board, UNCLAIMED, 0);
    takeShares(kernels, posting, noticeGrowth);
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
 * Runs kernels on this thread and its helpers. Each task's arithmetic is the same on any thread, so the result does not
 * depend on their number. Helpers start with the first long job, and join in once they are up.
 */
export class Crew {
  readonly threads: number;
  readonly #posting: Posting;
  readonly #kernels: Kernel[];
  readonly #startThread: StartThread;
  #helpers: (() => void)[] | null = null;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory, threads: number, startThread: StartThread) {
    const board = new Int32Array(new SharedArrayBuffer(128));
    const job = new Float64Array(new SharedArrayBuffer(8 * (ARGUMENTS + MOST_ARGUMENTS)));
    this.threads = threads;
    this.#posting = { module, memory, board, job, thread: 0 };
    this.#kernels = instantiate(this.#posting);
    this.#startThread = startThread;
  }

  run({ kernel, tasks, shared, scratch = 0, scratchBytes = 0 }: Job, ...args: number[]): void {
    const posting = this.#posting;
    const { board, job } = posting;
    const shares = Math.min(tasks, this.threads * SHARES_PER_THREAD);
    job[KERNEL] = KERNEL_NAMES.indexOf(kernel);
    job[SCRATCH] = scratch;
    for (let i = 0; i < args.length; i++) job[ARGUMENTS + i] = args[i];
    if (!shared || this.threads === 1 || shares === 1) return runTasks(this.#kernels, posting, 0, tasks);

    this.#helpers ??= Array.from({ length: this.threads - 1 }, (_, i) =>
      this.#startThread({ ...posting, thread: i + 1 }),
    );
    job[TASKS] = tasks;
    job[SHARES] = shares;
    job[SCRATCH_BYTES] = scratchBytes;
    job[MEMORY_BYTES] = posting.memory.buffer.byteLength;
    Atomics.store(board, UNFINISHED, shares);
    Atomics.store(board, UNCLAIMED, shares);
    Atomics.notify(board, UNCLAIMED, shares - 1);
    takeShares(this.#kernels, posting);
    for (let left = Atomics.load(board, UNFINISHED); left > 0; left = Atomics.load(board, UNFINISHED)) {
      waitWhile(board, UNFINISHED, left);
    }
    if (Atomics.exchange(board, FAILED, 0)) throw new Error(`The ${kernel} kernel failed.`);
  }

  dismiss(): void {
    for (const stop of this.#helpers ?? []) stop();
    this.#helpers = null;
  }
}

import { checkResult, makeResult, STUDY_GRID } from '../../core/analysis/results.ts';
import { readFrame } from '../../core/analysis/store.ts';
import { CancelledError, messageOf } from '../../core/errors.ts';
import { onScanGrid } from '../../core/image/interpolate.ts';
import { sameGeometry } from '../../core/study/geometry.ts';
import { needsTrustCheck, sameRecipe } from '../../core/study/recipe.ts';
import type { Recipe, ResultRecord, ScanRecord } from '../../core/study/records.ts';
import { SERIES } from '../../core/study/series.ts';
import { gridOfScan } from '../../core/study/scans.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { logUnexpected } from '../store/error-log.ts';
import { explainFailure, NotFoundError } from '../store/failures.ts';
import { insertResult } from '../store/results.ts';
import type { ServiceContext } from './context.ts';
import type { Listener } from './events.ts';
import { checkMemory } from './memory.ts';
import type { Job, JobQueue, JobView, Priority, RunTarget } from './queue.ts';
import { scansForRun, targetOf } from './records-for-run.ts';
import { Resamples } from './resamples.ts';
import { RunHosts } from './run-hosts.ts';

/** A draft that nobody has settled by then was left by a window that closed. */
const DRAFT_LIFE_MS = 120_000;

export interface QueuedRun extends Omit<RunTarget, 'method'> {
  recipe: Recipe;
  /** Made while a slider moves. It is stored only if the same run is asked for again, as no draft. */
  draft: boolean;
  priority: Priority;
}

interface Run {
  recipe: Recipe;
  /** The scan to run on comes first. */
  scans: ScanRecord[];
  settle: () => void;
}

function sameTarget(a: RunTarget | null, b: RunTarget): boolean {
  return a?.study === b.study && a.scan === b.scan && a.frame === b.frame && a.method === b.method;
}

/** Takes deconvolutions from request to stored and checked result. A method has one run at a time on each frame. */
export class Runs {
  readonly resamples: Resamples;
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #emit: Listener;
  readonly #hosts: RunHosts;
  readonly #runs = new WeakMap<Job, Run>();

  constructor(context: ServiceContext, queue: JobQueue, emit: Listener) {
    this.#context = context;
    this.#hosts = new RunHosts(context, queue);
    this.resamples = new Resamples(context, queue, this.#hosts);
    this.#queue = queue;
    this.#emit = emit;
  }

  start(request: QueuedRun): JobView {
    const { study, frame, recipe, draft, priority } = request;
    const { scans } = scansForRun(this.#context.db, request.scan, recipe);
    const [scan] = scans;
    if (frame >= scan.origin.frames) throw new NotFoundError(`this scan has no frame ${frame}.`);
    checkMemory(gridOfScan(scan), { ...recipe, ...STUDY_GRID });
    const target = { study, scan: scan.id, frame, method: recipe.method };

    const earlier = this.#queue.jobs.find(({ view }) => view.kind === 'run' && sameTarget(view.target, target));
    const earlierRun = earlier && this.#runs.get(earlier);
    if (
      earlierRun &&
      sameRecipe(earlierRun.recipe, recipe) &&
      sameGeometry(earlierRun.scans[0].geometry, scan.geometry)
    ) {
      if (!draft) earlierRun.settle();
      return earlier.view;
    }
    this.#queue.cancel((view) => sameTarget(view.target, target));

    const run: Run = { recipe, scans, settle: () => undefined };
    const settled = draft ? new Promise<void>((resolve) => (run.settle = resolve)) : null;
    const { job, finished } = this.#queue.submit(
      { kind: 'run', label: SERIES[recipe.method].label, target, priority, after: earlier },
      (options, running) => this.#perform(target, run, settled, options, running),
    );
    this.#runs.set(job, run);
    this.#watch(job, finished);
    return job.view;
  }

  /** Queues the trust check of a result that has none, unless it is on its way. */
  check(study: number, result: ResultRecord): void {
    const target = targetOf(study, result);
    const label = `Checking ${result.keptAs ?? SERIES[target.method].label}`;
    const isQueued = ({ view }: Job): boolean => view.label === label && sameTarget(view.target, target);
    if (!needsTrustCheck(result) || this.#queue.jobs.some(isQueued)) return;
    const { job, finished } = this.#queue.submit(
      { kind: 'check', label, target, priority: 'idle' },
      async (options) => {
        try {
          const records = scansForRun(this.#context.db, result.scan, result.recipe);
          await checkResult(this.#hosts.hostFor(target, result.geometry, options), records, result);
        } catch (error) {
          // A result that has been replaced or deleted needs no check.
          if (!(error instanceof NotFoundError)) throw error;
        }
        this.#emit({ kind: 'changed', study });
      },
    );
    this.#watch(job, finished);
  }

  /** Cancels a study's runs and checks, and frees what was kept for it. */
  release(study: number): void {
    this.#queue.cancel(({ target }) => target?.study === study);
    this.#hosts.forget(study);
    this.resamples.forget(study);
  }

  async #perform(
    target: RunTarget,
    { recipe, scans }: Run,
    settled: Promise<void> | null,
    options: Required<RunOptions>,
    job: Job,
  ): Promise<void> {
    const { db, lock } = this.#context;
    const { study, frame } = target;
    const [scan] = scans;
    const host = this.#hosts.hostFor(target, scan.geometry, options);
    const made = await makeResult(host, { study: { scans }, scan, frame, recipe });
    if (settled) {
      const preview = onScanGrid(made.image, readFrame(host.store, scan, frame));
      this.#queue.update(job, { state: 'held', done: 1, total: 1 }, preview.data);
      await untilSettled(settled, options.signal);
    }
    await lock?.untilFree('write');
    if (options.signal.aborted) throw new CancelledError();
    const result = insertResult(db, made.result, made.image.data);
    this.#emit({ kind: 'changed', study });
    this.check(study, result);
  }

  #watch({ view }: Job, finished: Promise<void>): void {
    finished.catch((error: unknown) => {
      if (error instanceof CancelledError) return;
      const failure = explainFailure(this.#context.db.name, error);
      logUnexpected('a job', failure);
      this.#emit({ kind: 'job-failed', job: view, message: messageOf(failure) });
    });
  }
}

function untilSettled(settled: Promise<void>, signal: AbortSignal): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  return new Promise<void>((resolve, reject) => {
    const drop = (): void => reject(new CancelledError());
    timer = setTimeout(drop, DRAFT_LIFE_MS);
    signal.addEventListener('abort', drop);
    void settled.then(resolve);
  }).finally(() => clearTimeout(timer));
}

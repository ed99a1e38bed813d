import type { AnalysisHost } from '../../core/analysis/choose-psf.ts';
import type { RunStep, StepInput } from '../../core/analysis/steps.ts';
import { STARTED } from '../../core/progress.ts';
import type { PsfModel } from '../../core/psf/model.ts';
import type { Geometry } from '../../core/study/geometry.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { ServiceContext } from './context.ts';
import { libraryStore } from './library-store.ts';
import type { JobQueue, RunTarget } from './queue.ts';
import { SharedResults } from './shared-results.ts';

const MAX_SHARED_FITS = 16;
/** A larger preview takes so long to send that only the first iteration would ever be seen. */
const MAX_PREVIEW_PIXELS = 2 ** 23;

/** Lets queued jobs take steps of the analysis. Runs on one frame share the fit of its PSF, which is a job of its own. */
export class RunHosts {
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #fits = new SharedResults<PsfModel | null>(MAX_SHARED_FITS);

  constructor(context: ServiceContext, queue: JobQueue) {
    this.#context = context;
    this.#queue = queue;
  }

  forget(study: number): void {
    this.#fits.forget(study);
  }

  /** Its steps report to the job, and end with it. */
  hostFor(target: RunTarget, geometry: Geometry, job: Required<RunOptions>): AnalysisHost {
    const runStep: RunStep = (name, input) => {
      if (name === 'fit-blind-psf')
        return this.#fitPsf(target, geometry, input as StepInput<'fit-blind-psf'>, job.signal) as Promise<never>;
      const hasPreviews =
        name === 'deconvolve' && (input as StepInput<'deconvolve'>).image.data.length <= MAX_PREVIEW_PIXELS;
      return this.#context.pool.runStep(name, input, { ...job, hasPreviews });
    };
    return { store: libraryStore(this.#context), runStep };
  }

  #fitPsf(
    target: RunTarget,
    geometry: Geometry,
    input: StepInput<'fit-blind-psf'>,
    signal: AbortSignal,
  ): Promise<PsfModel | null> {
    const key = JSON.stringify([target.scan, target.frame, geometry, input.gradientTPerM, input.sliceBySlice]);
    const fit = (options: Required<RunOptions>): Promise<PsfModel | null> => {
      options.onProgress(STARTED);
      return this.#context.pool.runStep('fit-blind-psf', input, options);
    };
    const make = (wanted: AbortSignal): Promise<PsfModel | null> => this.#queue.runTask('Fitting the PSF', fit, wanted);
    return this.#fits.get({ study: target.study, key, size: 1, make }, signal);
  }
}

import { type RunInput, runMethod, type RunOutput } from '../../core/analysis/run.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

export interface DeconvolveInput extends RunInput {
  readonly threads?: number;
  /** Whether anyone looks at the estimate so far, which takes a copy of the scan's size. */
  readonly hasPreviews?: boolean;
}

export async function run(input: DeconvolveInput, control: JobControl): Promise<RunOutput> {
  return runMethod(input, await loadEngine({ threads: input.threads }), ({ done, total, current }) =>
    control.progress(done, total, input.hasPreviews && current ? () => current().data : undefined),
  );
}

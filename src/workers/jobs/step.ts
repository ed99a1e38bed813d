import { type StepInput, type StepName, stepsOnEngine } from '../../core/analysis/steps.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

export interface StepOptions {
  readonly threads?: number;
  /** Whether anyone looks at the estimate so far, which takes a copy of the scan's size. */
  readonly hasPreviews?: boolean;
}

/** Runs one slow step of the analysis. */
export async function run(
  { name, input, threads, hasPreviews }: StepOptions & { name: StepName; input: StepInput<StepName> },
  control: JobControl,
): Promise<unknown> {
  const runStep = stepsOnEngine(await loadEngine({ threads }));
  return runStep(name, input, ({ done, total, current }) =>
    control.progress(done, total, hasPreviews && current ? () => current().data : undefined),
  );
}

import { type RunInput, runMethod, type RunOutput } from '../../core/analysis/run.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

export async function run(input: RunInput & { threads?: number }, control: JobControl): Promise<RunOutput> {
  return runMethod(input, await loadEngine({ threads: input.threads }), ({ done, total, current }) =>
    control.progress(done, total, current && (() => current().data)),
  );
}

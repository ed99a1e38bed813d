import { type FinishedRun, planResampling, type ResamplingPlan } from '../../core/analysis/resampling.ts';
import type { RunInput } from '../../core/analysis/run.ts';

export function run({ input, result }: { input: RunInput; result: FinishedRun }): ResamplingPlan | null {
  return planResampling(input, result);
}

import { planResampling, type ResamplingPlan } from '../../core/analysis/resampling.ts';
import type { RunInput } from '../../core/analysis/run.ts';
import type { EarlierRun } from '../../core/methods/method.ts';

export function run({ input, result }: { input: RunInput; result: EarlierRun }): ResamplingPlan | null {
  return planResampling(input, result);
}

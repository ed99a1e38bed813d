import { type ResamplingPlan, runResample } from '../../core/analysis/resampling.ts';
import type { Raster } from '../../core/image/resample.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

export async function run(
  { plan, nth, threads }: { plan: ResamplingPlan; nth: number; threads?: number },
  control: JobControl,
): Promise<Raster> {
  return runResample(plan, nth, await loadEngine({ threads }), ({ done, total }) => control.progress(done, total));
}

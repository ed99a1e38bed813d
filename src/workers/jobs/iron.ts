import { type FitCache, type IronScan, quantifyStudy } from '../../core/analysis/iron.ts';
import type { CalibrationRecord } from '../../core/study/calibration.ts';
import { loadEngine } from '../engine.ts';

export async function run(input: {
  scans: IronScan[];
  kept: CalibrationRecord | null;
  known: FitCache;
}): Promise<ReturnType<typeof quantifyStudy>> {
  return quantifyStudy(await loadEngine(), input.scans, input.kept, input.known);
}

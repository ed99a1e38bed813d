import { BroadcastChannel } from 'node:worker_threads';
import { type FitCache, type IronScan, quantifyStudy } from '../../core/analysis/iron.ts';
import type { CalibrationRecord } from '../../core/study/calibration.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

interface Input {
  scans: IronScan[];
  kept: CalibrationRecord | null;
  known: FitCache;
  /** The name of the channel that gets each new fit at once, since a job that is cancelled returns nothing. */
  fitChannel: string;
}

export async function run(input: Input, control: JobControl): Promise<ReturnType<typeof quantifyStudy>> {
  const engine = await loadEngine();
  const channel = new BroadcastChannel(input.fitChannel);
  try {
    return quantifyStudy(engine, input.scans, input.kept, input.known, {
      onProgress: ({ done, total }) => control.progress(done, total),
      onFit: (key, fit) => channel.postMessage({ [key]: fit }),
    });
  } finally {
    channel.close();
  }
}

import type { Image } from '../core/image/image.ts';
import { deconvolve, type RunRequest } from '../core/methods/deconvolve.ts';
import type { MethodOutput, Progress } from '../core/methods/method.ts';
import type { PsfSource } from '../core/psf/source.ts';
import type { Trust } from '../core/study/outcome.ts';
import { loadEngine } from './engine.ts';
import type { JobControl } from './protocol.ts';

/** One frame of a batch. */
export interface FrameJob {
  readonly image: Image;
  readonly request: RunRequest;
  readonly psf: PsfSource;
  readonly support?: Uint8Array;
  /** How much of the trust check to run. The warnings alone take less time. */
  readonly check: 'none' | 'warnings' | 'full';
}

export interface FrameResult extends MethodOutput {
  readonly trust: Trust | Pick<Trust, 'warnings'> | null;
}

export async function run(job: FrameJob & { threads?: number }, control: JobControl): Promise<FrameResult> {
  const { image, request, psf, support, threads } = job;
  const engine = await loadEngine({ threads });
  const onProgress = ({ done, total }: Progress): void => control.progress(done, total);
  const output = deconvolve(image, request, { engine, psf, support, onProgress });
  if (job.check === 'none') return { ...output, trust: null };
  const { checkTrust, findTrustWarnings } = await import('../core/trust/check.ts');
  const pair = [image, output.image, { engine }] as const;
  return {
    ...output,
    trust: job.check === 'full' ? checkTrust(...pair).trust : { warnings: findTrustWarnings(...pair) },
  };
}

import type { Image } from '../core/image.ts';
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
  readonly checksTrust: boolean;
}

export interface FrameResult extends MethodOutput {
  readonly trust: Trust | null;
}

export async function run(job: FrameJob & { threads?: number }, control: JobControl): Promise<FrameResult> {
  const { image, request, psf, support, threads } = job;
  const engine = await loadEngine({ threads });
  const onProgress = ({ done, total }: Progress): void => control.progress(done, total);
  const output = deconvolve(image, request, { engine, psf, support, onProgress });
  if (!job.checksTrust) return { ...output, trust: null };
  const { checkTrust } = await import('../core/trust/check.ts');
  return { ...output, trust: checkTrust(image, output.image, { engine, psf }).trust };
}

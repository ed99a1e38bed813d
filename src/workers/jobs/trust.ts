import type { Image } from '../../core/image.ts';
import type { PsfSource } from '../../core/psf/source.ts';
import type { Trust } from '../../core/study/outcome.ts';
import { checkTrust } from '../../core/trust/check.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

export async function run(
  { scan, result, psf }: { scan: Image; result: Image; psf: PsfSource },
  control: JobControl,
): Promise<{ trust: Trust; residual: Image }> {
  const engine = await loadEngine();
  return checkTrust(scan, result, { engine, psf, onProgress: ({ done, total }) => control.progress(done, total) });
}

import type { Image } from '../../core/image/image.ts';
import { checkTrust } from '../../core/trust/check.ts';
import type { Trust } from '../../core/trust/verdict.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

export async function run(
  { scan, result }: { scan: Image; result: Image },
  control: JobControl,
): Promise<{ trust: Trust; residual: Image }> {
  const engine = await loadEngine();
  return checkTrust(scan, result, { engine, onProgress: ({ done, total }) => control.progress(done, total) });
}

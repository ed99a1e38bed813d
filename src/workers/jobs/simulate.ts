import type { Image } from '../../core/image/image.ts';
import { type Parameters, resolveParameters } from '../../core/parameters.ts';
import type { Scan } from '../../core/scan.ts';
import { SIMULATION_FIELDS } from '../../core/scanner/settings.ts';
import { simulate } from '../../core/scanner/simulate/simulate.ts';
import { type NewScan, newScanOf } from '../../core/study/new-scan.ts';
import { checksumOf } from '../checksum.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

export function simulatedScan(scan: Scan, name: string, madeWith: Parameters | null, truth?: Image): NewScan {
  const { buffer, byteOffset, byteLength } = scan.frames[0].data;
  const sourceSha256 = checksumOf([new Uint8Array(buffer, byteOffset, byteLength)]);
  return newScanOf(scan, { name, sourceSha256, fileName: '', format: 'Simulation', variable: null, madeWith }, truth);
}

export async function run(
  { name, parameters, phantom }: { name: string; parameters: Parameters; phantom?: Image },
  control: JobControl,
): Promise<NewScan> {
  const madeWith = resolveParameters(SIMULATION_FIELDS, parameters);
  const { scan, truth } = simulate(madeWith, {
    engine: await loadEngine(),
    phantom,
    onProgress: ({ done, total }) => control.progress(done, total),
  });
  return simulatedScan(scan, name, madeWith, truth);
}

import { InputError } from '../core/errors.ts';
import { exportProblem, type ExportFormatId } from '../core/export-formats.ts';
import type { Scan } from '../core/scan.ts';
import { FORMATS } from './table.ts';

export interface WriteOptions {
  /** How the image was made, such as "POCS, 100 iterations". Formats that have a place for it keep it. */
  readonly description?: string;
}

export async function writeScan(scan: Scan, format: ExportFormatId, options: WriteOptions = {}): Promise<Uint8Array> {
  const problem = exportProblem(format, scan.frames[0], scan.frames.length);
  if (problem) throw new InputError(problem);
  const [loadWriter] = FORMATS.flatMap(({ writers }) => writers?.[format] ?? []);
  const write = await loadWriter();
  return write(scan, options.description);
}

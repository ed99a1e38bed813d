import type { ExportFormatId } from '../../core/export-formats.ts';
import type { Scan } from '../../core/scan.ts';
import { writeScan } from '../../formats/write.ts';

export function run(input: { scan: Scan; format: ExportFormatId; description?: string }): Promise<Uint8Array> {
  return writeScan(input.scan, input.format, { description: input.description });
}

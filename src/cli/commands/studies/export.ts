import { InputError } from '../../../core/errors.ts';
import { exportNotices, requireFormatForFileName } from '../../../core/export-formats.ts';
import type { MethodId } from '../../../core/methods/table.ts';
import { methodRef } from '../../../core/study/image-ref.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { checkWritable } from '../../../formats/io/atomic-file.ts';
import type { FrameChoice } from '../../../formats/read-path.ts';
import type { ServiceContext } from '../../../main/services/context.ts';
import { exportImage } from '../../../main/services/export.ts';
import { exportArchive } from '../../../main/store/archive.ts';
import { checkIsNoOpenLibrary } from '../../../formats/io/database-use.ts';
import { readStudy } from '../../../main/store/studies.ts';
import { aboutFile, printNotice, writeOutputFile } from '../../output.ts';

export interface ExportFlags {
  output: string;
  scan?: number;
  frame?: FrameChoice;
  result?: MethodId;
}

async function imageBytes(context: ServiceContext, id: number, flags: ExportFlags): Promise<Uint8Array> {
  const { output, result } = flags;
  const format = await aboutFile(output, () => requireFormatForFileName(output));
  const { scans } = readStudy(context.db, id);
  const scan = scans[flags.scan ?? 0];
  if (!scan)
    throw new InputError(`study ${id} has no scan ${flags.scan}. Give a --scan from 0 to ${scans.length - 1}.`);
  const frame = flags.frame === 'brightest' ? (scan.origin.brightestFrame ?? 0) : flags.frame;
  const request = { study: id, scan: scan.id, image: result && methodRef(result), frame, format };
  const bytes = await aboutFile(output, () => exportImage(context, request));
  if (scans.length > 1 && flags.scan === undefined) {
    printNotice(output, `This is the first of the study's ${scans.length} scans. Choose another with --scan.`);
  }
  const timing = frame === undefined ? scan.origin.details : {};
  for (const notice of exportNotices(format, gridOfScan(scan), timing)) printNotice(output, notice);
  return bytes;
}

/** Writes a whole study, or one of its images, as the output's extension asks. */
export async function exportStudy(context: ServiceContext, id: number, flags: ExportFlags): Promise<void> {
  const { output, scan, frame, result } = flags;
  checkIsNoOpenLibrary(output, context.db.name);
  await aboutFile(output, () => checkWritable(output));
  const isWhole = output.toLowerCase().endsWith('.zerophase');
  if (isWhole && (scan ?? frame ?? result) !== undefined) {
    throw new InputError(`${output}: this file holds a whole study. Leave out --scan, --frame and --result.`);
  }
  await writeOutputFile(output, isWhole ? exportArchive(context.db, id) : await imageBytes(context, id, flags));
}

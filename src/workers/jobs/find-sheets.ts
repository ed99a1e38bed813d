import type { SourceFile } from '../../formats/io/source.ts';
import { findSheetFolders, type SheetFolder } from '../../formats/sheet/folders.ts';
import { checksumOf } from '../checksum.ts';

/** The sample sheets among the files, each with the checksums by which its scans would be known in the library. */
export async function run(files: SourceFile[]): Promise<(SheetFolder & { checksums: string[] })[]> {
  const folders = await findSheetFolders(files);
  return folders.map((folder) => ({
    ...folder,
    checksums: folder.scans.map((scan) => checksumOf(scan.files.map((index) => files[index].bytes))),
  }));
}

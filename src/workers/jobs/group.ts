import { groupSources } from '../../formats/group.ts';
import type { SourceFile } from '../../formats/io/source.ts';

/** Sorts files into scans, so that the slices of a DICOM series stay together. */
export function run(files: SourceFile[]): Promise<{ name: string; files: number[] }[]> {
  return groupSources(files);
}

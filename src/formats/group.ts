import { isSameOrientation } from './dicom/orientation.ts';
import { startOf } from './io/contents.ts';
import { isDicom } from './io/signatures.ts';
import { baseName, isClutter, pathParts, type SourceFile } from './io/source.ts';

export interface SourceGroup {
  /** A file's own name, or the name of a series' folder. */
  name: string;
  /** Indices into the files given. */
  files: number[];
  /** They are DICOM files that hold images. */
  isSeries?: boolean;
}

const folderOf = (name: string): string => pathParts(name).slice(0, -1).join('/');

/** The outermost folder was chosen by the user, so it may well be a hidden one. */
function isInClutter(name: string): boolean {
  const parts = pathParts(name);
  return parts.slice(parts.length > 1 ? 1 : 0).some(isClutter);
}

/** What files of one scan have in common. A file that cannot be placed stands alone, and fails alone when it is read. */
async function membership(
  { name, bytes }: SourceFile,
  orientations: Map<string, number[][]>,
): Promise<{ key: string; label: string } | null> {
  if (isDicom(startOf(bytes))) {
    const series = await (await import('./dicom/series.ts')).seriesOf(bytes, folderOf(name));
    if (!series) return null;
    // A localiser puts planes of several orientations in one series, and those make no volume.
    const known = orientations.get(series.key) ?? [];
    const alike = known.findIndex((other) => isSameOrientation(other, series.orientation));
    orientations.set(series.key, known);
    return { key: `${series.key} ${alike < 0 ? known.push(series.orientation) - 1 : alike}`, label: series.label };
  }
  const stem = /^(.*)\.(hdr|img)(\.gz)?$/is.exec(name)?.[1];
  return stem === undefined ? null : { key: `pair ${stem}`, label: baseName(stem) };
}

/** One group per scan, in the order given: a DICOM series or a NIfTI pair together, and every other file alone. */
export async function groupSources(files: readonly SourceFile[]): Promise<SourceGroup[]> {
  if (files.length === 1) return [{ name: baseName(files[0].name), files: [0] }];
  const groups = new Map<string | number, { label: string; members: number[] }>();
  const orientations = new Map<string, number[][]>();
  for (const [index, file] of files.entries()) {
    if (isInClutter(file.name)) continue;
    const { key, label } = (await membership(file, orientations)) ?? { key: index, label: '' };
    const group = groups.get(key) ?? { label, members: [] };
    groups.set(key, group);
    if (/\.hdr(\.gz)?$/i.test(file.name)) group.members.unshift(index);
    else group.members.push(index);
  }

  const all = [...groups].map(([key, group]) => ({
    ...group,
    folder: folderOf(files[group.members[0]].name),
    isSeries: typeof key === 'string' && isDicom(startOf(files[group.members[0]].bytes)),
  }));
  const stacks = all.filter(({ members, isSeries }) => isSeries && members.length > 1);
  const timesUsed = new Map<string, number>();
  return all.map(({ label, members, folder, isSeries }) => {
    const fileName = baseName(files[members[0]].name);
    if (members.length === 1 || !isSeries) return { name: fileName, files: members, isSeries };
    const hasFolderToItself = folder !== '' && stacks.filter((other) => other.folder === folder).length === 1;
    const name = hasFolderToItself ? baseName(folder) : label || fileName;
    const count = (timesUsed.get(name) ?? 0) + 1;
    timesUsed.set(name, count);
    return { name: count > 1 ? `${name} (${count})` : name, files: members, isSeries };
  });
}

import { formatForFileName } from '../core/export-formats.ts';
import { isSameOrientation } from './dicom/orientation.ts';
import { startOf } from './io/contents.ts';
import { isDicom } from './io/signatures.ts';
import { baseName, isClutter, pathParts, type SourceFile } from './io/source.ts';
import { isParaVisionFile } from './paravision.ts';
import { dataFileOf } from './raw-volume/data-file.ts';
import { FORMATS } from './table.ts';

const PARAVISION = 'paravision';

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

/** What the files of one scan have in common. */
interface Membership {
  readonly key: string;
  /** What a group of several files is called, if its folder holds others too. */
  readonly label?: string;
  /** Of a DICOM series. */
  readonly patient?: string;
  /** It comes first in its group. */
  readonly isHeader?: boolean;
}

/** The detached NRRD and MetaImage headers among the files, and the files that hold their voxels. */
function detachedPairs(files: readonly SourceFile[]): Map<number, Membership> {
  const indices = new Map(files.map(({ name }, index) => [pathParts(name).join('/'), index]));
  const pairs = new Map<number, Membership>();
  for (const [index, { name, bytes }] of files.entries()) {
    const parts = dataFileOf(startOf(bytes));
    // Files that are chosen one by one come without their folders.
    const paths = parts ? [[...pathParts(name).slice(0, -1), ...parts].join('/'), baseName(parts.join('/'))] : [];
    const data = paths.map((path) => indices.get(path)).find((found) => found !== undefined && !pairs.has(found));
    if (data === undefined) continue;
    pairs.set(data, { key: `detached ${index}` });
    pairs.set(index, { key: `detached ${index}`, isHeader: true });
  }
  return pairs;
}

/** A ParaVision folder has dozens of files of its own, which get one message between them. Exports in it are still read. */
function isOfParaVision({ name, bytes }: SourceFile, folders: readonly string[]): boolean {
  if (!folders.some((folder) => folder === '' || `${folderOf(name)}/`.startsWith(`${folder}/`))) return false;
  const start = startOf(bytes);
  const format = FORMATS.find(({ recognises }) => recognises(start));
  return isParaVisionFile(name) || !format || (format.id === 'text' && !formatForFileName(name));
}

/** A file that cannot be placed stands alone, and fails alone when it is read. */
async function membership(
  { name, bytes }: SourceFile,
  orientations: Map<string, number[][]>,
): Promise<Membership | null> {
  if (isDicom(startOf(bytes))) {
    const series = await (await import('./dicom/series.ts')).seriesOf(bytes, folderOf(name));
    if (!series) return null;
    // A localiser puts planes of several orientations in one series, and those make no volume.
    const known = orientations.get(series.key) ?? [];
    const alike = known.findIndex((other) => isSameOrientation(other, series.orientation));
    orientations.set(series.key, known);
    return { ...series, key: `${series.key} ${alike < 0 ? known.push(series.orientation) - 1 : alike}` };
  }
  const [, stem, ending] = /^(.*)\.(hdr|img)(\.gz)?$/is.exec(name) ?? [];
  return stem === undefined ? null : { key: `pair ${stem}`, isHeader: ending.toLowerCase() === 'hdr' };
}

/** One group per scan, in the order given: a DICOM series together, a header with its voxels, and every other file alone. */
export async function groupSources(files: readonly SourceFile[]): Promise<SourceGroup[]> {
  if (files.length === 1) return [{ name: baseName(files[0].name), files: [0] }];
  const groups = new Map<string, Membership & { members: number[] }>();
  const orientations = new Map<string, number[][]>();
  const detached = detachedPairs(files);
  const paraVisionFolders = [...new Set(files.flatMap(({ name }) => (isParaVisionFile(name) ? folderOf(name) : [])))];
  for (const [index, file] of files.entries()) {
    if (isInClutter(file.name)) continue;
    const own: Membership = detached.get(index) ??
      (await membership(file, orientations)) ?? {
        key: isOfParaVision(file, paraVisionFolders) ? PARAVISION : `file ${index}`,
      };
    const group = groups.get(own.key) ?? { ...own, members: [] };
    groups.set(own.key, group);
    if (own.isHeader) group.members.unshift(index);
    else group.members.push(index);
  }

  const all = [...groups.values()].map((group) => ({
    ...group,
    folder: folderOf(files[group.members[0]].name),
    isSeries: group.patient !== undefined,
  }));
  const stacks = all.filter(({ members, isSeries }) => isSeries && members.length > 1);
  const timesUsed = new Map<string, number>();
  return all.map(({ key, label, patient, members, folder, isSeries }) => {
    const fileName = baseName(files[members[0]].name);
    if (key === PARAVISION) return { name: pathParts(folder).at(0) ?? fileName, files: members, isSeries };
    if (members.length === 1 || !isSeries) return { name: fileName, files: members, isSeries };
    const neighbours = stacks.filter((other) => other.folder === folder);
    const hasOtherPatients = neighbours.some((other) => other.patient !== patient);
    const told = [hasOtherPatients ? patient : '', label].filter(Boolean).join(': ');
    const name = folder !== '' && neighbours.length === 1 ? baseName(folder) : told || fileName;
    const count = (timesUsed.get(name) ?? 0) + 1;
    timesUsed.set(name, count);
    return { name: count > 1 ? `${name} (${count})` : name, files: members, isSeries };
  });
}

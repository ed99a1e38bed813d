import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { startOf } from './io/contents.ts';
import { type OnUnreadable, readSources } from './io/disk.ts';
import type { SourceFile } from './io/source.ts';
import { dataFileOf } from './raw-volume/data-file.ts';

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** The file that holds the voxels of a detached NRRD or MetaImage header, if this is one and that file is there. */
function dataPathOf(header: string): string | undefined {
  const parts = isFile(header) ? dataFileOf(startOf(readSources(header)[0].bytes)) : undefined;
  const path = parts && join(dirname(header), ...parts);
  return path && existsSync(path) && isFile(path) ? path : undefined;
}

/** A header and its voxels, from either of the two. The header comes first. */
function withPartner(path: string): string[] {
  const [, stem, , packing] = /^(.*\.)(hdr|img)((?:\.gz)?)$/.exec(path) ?? [];
  const pair = ['hdr', 'img'].map((ending) => stem + ending + packing);
  if (stem !== undefined && pair.every(existsSync)) return pair;
  const rawStem = /^(.*\.)z?raw(\.gz)?$/.exec(path)?.[1];
  for (const header of rawStem === undefined ? [path] : [`${rawStem}mhd`, `${rawStem}nhdr`]) {
    const data = dataPathOf(header);
    if (data && (header === path || resolve(data) === resolve(path))) return [header, data];
  }
  return [path];
}

/** `readSources`, with the other half of a scan that is stored as a header and its voxels. */
export function readSourcesWithPartner(path: string, onUnreadable?: OnUnreadable): SourceFile[] {
  const sources = readSources(path, onUnreadable);
  const paths = withPartner(path);
  return paths.length > 1 ? paths.flatMap((each) => readSources(each)) : sources;
}

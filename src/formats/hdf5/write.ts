import type { Group } from 'h5wasm';
import { loadHdf5 } from './read.ts';

type Elements = Float32Array | Float64Array | Int8Array | Int16Array | Int32Array | BigInt64Array | string[];

/** A number is stored as Float64, a bigint as Int64 and a boolean as Int8, which are MDF's types. */
type Hdf5Value = string | number | bigint | boolean | Elements | { data: Elements; shape: number[] };

/** Values by path, such as "study/name". Groups are made as needed, and undefined values are left out. */
export type Hdf5Entries = Readonly<Record<string, Hdf5Value | undefined>>;

function datasetFor(value: Hdf5Value): Omit<Parameters<Group['create_dataset']>[0], 'name'> {
  if (typeof value === 'string') return { data: value };
  if (typeof value === 'number') return { data: Float64Array.of(value), shape: [] };
  if (typeof value === 'bigint') return { data: BigInt64Array.of(value), shape: [] };
  if (typeof value === 'boolean') return { data: Int8Array.of(Number(value)), shape: [] };
  return 'shape' in value ? value : { data: value, shape: [value.length] };
}

export async function writeHdf5(entries: Hdf5Entries): Promise<Uint8Array> {
  const { h5, path } = await loadHdf5();
  const file = new h5.File(path, 'w');
  try {
    try {
      for (const [entry, value] of Object.entries(entries)) {
        if (value === undefined) continue;
        const parts = entry.split('/').filter(Boolean);
        let group: Group = file;
        for (const part of parts.slice(0, -1)) group = (group.get(part) as Group | null) ?? group.create_group(part);
        group.create_dataset({ name: parts[parts.length - 1], ...datasetFor(value) });
      }
    } finally {
      file.close();
    }
    return h5.Module.FS.readFile(path);
  } finally {
    h5.Module.FS.unlink(path);
  }
}

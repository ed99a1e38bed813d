import type { Hdf5File } from '../hdf5/read.ts';
import { rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import { type NamedArray, readNamedArray, withFrames } from '../scan/named-arrays.ts';
import type { ReadContext } from '../scan/reader.ts';

/** Links can make a file's groups a loop. */
const MOST_OBJECTS = 2000;
const DEEPEST_GROUP = 16;

/** An HDF5 file that is not MDF, read as h5py shows it. */
export function readPlainHdf5(file: Hdf5File, context: ReadContext): StoredScan {
  const arrays: NamedArray[] = [];
  const paths = file.children('/') ?? [];
  for (let i = 0; i < Math.min(paths.length, MOST_OBJECTS); i++) {
    const name = paths[i];
    const shape = file.shape(name);
    if (shape) {
      const axes = rowMajor(shape.map((length) => ({ length })));
      arrays.push({
        name,
        shape,
        load: (notices) => ({ values: file.realValues(name, notices), axes: withFrames(axes, notices) }),
      });
    } else if (name.split('/').length < DEEPEST_GROUP) {
      for (const child of file.children(name) ?? []) paths.push(`${name}/${child}`);
    }
  }
  return { ...readNamedArray(arrays, { ...context, variable: context.variable?.replace(/^\//, '') }), format: 'hdf5' };
}

import { pixelCount } from '../../core/image/image.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { Numbers } from '../io/bytes.ts';
import type { NamedArray } from '../scan/named-arrays.ts';
import { DEEPEST_NESTING, denseMatrix, fieldName, matlabAxes, MOST_ARRAYS } from './matrix.ts';

const NUMERIC_CLASS = /^(double|single|logical|u?int(8|16|32|64))$/;

function numericArray(file: Hdf5File, path: string, name: string): NamedArray | null {
  const sparseRows = file.attribute(path, 'MATLAB_sparse');
  // HDF5 lists MATLAB's axes in reverse.
  const stored =
    sparseRows === null ? file.shape(path) : [(file.shape(`${path}/jc`)?.[0] ?? 1) - 1, Number(sparseRows)];
  if (!stored || pixelCount(stored) < 2 || file.attribute(path, 'MATLAB_empty')) return null;
  const shape = [...stored].reverse();
  const load: NamedArray['load'] = (notices) => {
    const part = (child: string): Numbers => file.realValues(`${path}/${child}`, notices);
    const values = sparseRows === null ? part('') : denseMatrix(shape, part('ir'), part('jc'), part('data'));
    return { values, axes: matlabAxes(shape, notices) };
  };
  return { name, shape, load };
}

/** The path and the MATLAB name of each member of a struct or a cell array. */
function members(file: Hdf5File, path: string, name: string, matlabClass: string): [string, string][] {
  if (matlabClass === 'cell') return (file.references(path) ?? []).map((target, i) => [target, `${name}{${i + 1}}`]);
  if (matlabClass !== 'struct') return [];
  return (file.children(path) ?? []).flatMap((field) => {
    const child = `${path}/${field}`;
    // In an array of structs, each field is a bare list of references, one per element.
    const targets = (file.attribute(child, 'MATLAB_class') === null && file.references(child)) || [child];
    return targets.map((target, i): [string, string] => [target, fieldName(name, field, i, targets.length)]);
  });
}

/** Every numeric array of a version 7.3 file, also inside structs and cells. */
export function listVersion73(file: Hdf5File): NamedArray[] {
  const found: NamedArray[] = [];
  let visited = 0;
  const visit = (path: string, name: string, depth: number): void => {
    if (depth > DEEPEST_NESTING || visited++ > MOST_ARRAYS) return;
    const matlabClass = String(file.attribute(path, 'MATLAB_class') ?? (file.children(path) ? 'struct' : 'double'));
    const array = NUMERIC_CLASS.test(matlabClass) && numericArray(file, path, name);
    if (array) found.push(array);
    for (const member of members(file, path, name, matlabClass)) visit(...member, depth + 1);
  };
  for (const name of file.children('/') ?? []) if (!name.startsWith('#')) visit(name, name, 0);
  return found;
}

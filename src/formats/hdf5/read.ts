import type { Dataset, File, Group, Metadata } from 'h5wasm';
import { InputError } from '../../core/errors.ts';
import { pixelCount } from '../../core/image/image.ts';
import { type Numbers, numberType, type NumberType, readNumbers } from '../io/bytes.ts';
import { checkShape, mostValues } from '../io/limits.ts';
import { cutShort, damaged, quoted } from '../io/messages.ts';
import { magnitudes } from '../io/values.ts';
import { checkGlobalHeaps, roomForChunks, withinMemory } from './guards.ts';

type Library = typeof import('h5wasm');

const INTEGER = 0;
const FLOAT = 1;
const STRING = 3;
const COMPOUND = 6;
const ENUMERATION = 8;
const BUILT_IN_FILTERS = [1, 2, 3, 4, 5, 6];
const MOST_STRINGS = 2 ** 16;

interface Hdf5Array {
  /** Slowest axis first, and empty for a scalar. */
  readonly shape: number[];
  /** Row-major. Complex values are (real, imaginary) pairs, so there are twice as many. */
  readonly values: Numbers;
  readonly isComplex: boolean;
}

let library: Promise<Library> | undefined;
let filesOpened = 0;

/** The library, and a fresh name in its file system, which lies in memory. */
export async function loadHdf5(): Promise<{ h5: Library; path: string }> {
  library ??= import('h5wasm').then(async (h5) => {
    // Without this, HDF5 prints its error stack and hands back whatever was in memory.
    (await h5.ready).activate_throwing_error_handler();
    return h5;
  });
  return { h5: await library, path: `/${filesOpened++}.h5` };
}

function scalarType({ type, size, signed }: Metadata): NumberType | null {
  if (type === FLOAT) return numberType('float', size * 8);
  return type === INTEGER || type === ENUMERATION ? numberType(signed ? 'int' : 'uint', size * 8) : null;
}

/** h5py, Julia and MATLAB all store a complex number as a compound of two like members. */
function elementType(metadata: Metadata): NumberType | null {
  if (metadata.type !== COMPOUND) return scalarType(metadata);
  const members = metadata.compound_type?.members ?? [];
  if (members.length !== 2 || !/^r/i.test(members[0].name) || !/^i/i.test(members[1].name)) return null;
  const [real, imaginary] = members.map(scalarType);
  return real === imaginary && metadata.size === 2 * members[0].size ? real : null;
}

/** An open file. Whatever is missing, or is not of the kind asked for, is null. */
export class Hdf5File {
  readonly #h5: Library;
  readonly #file: File;

  constructor(h5: Library, file: File) {
    this.#h5 = h5;
    this.#file = file;
  }

  #find(path: string): Group | Dataset | null {
    let found: unknown = this.#file;
    for (const part of path.split('/').filter(Boolean)) {
      found = found instanceof this.#h5.Group ? found.get(part) : null;
    }
    return found instanceof this.#h5.Group || found instanceof this.#h5.Dataset ? found : null;
  }

  #dataset(path: string): Dataset | null {
    const found = this.#find(path);
    return found instanceof this.#h5.Dataset ? found : null;
  }

  has(path: string): boolean {
    return this.#find(path) !== null;
  }

  /** The names in a group. */
  children(path: string): string[] | null {
    const found = this.#find(path);
    return found instanceof this.#h5.Group ? found.keys() : null;
  }

  attribute(path: string, name: string): unknown {
    return withinMemory(() => this.#find(path)?.attrs[name]?.json_value) ?? null;
  }

  /** The shape of an array of numbers, without reading it. */
  shape(path: string): number[] | null {
    const metadata = this.#dataset(path)?.metadata;
    return metadata && elementType(metadata) ? metadata.shape : null;
  }

  isComplex(path: string): boolean {
    return this.#dataset(path)?.metadata.type === COMPOUND;
  }

  /** Whether an array can be read in one piece. */
  fits(path: string): boolean {
    const dataset = this.#dataset(path);
    return pixelCount(dataset?.shape ?? []) <= mostValues(dataset?.metadata.size ?? 1);
  }

  /** Refuses an array over the limits before reading it. With `part`, it reads only `count` values from `start` on each axis. */
  array(path: string, part?: { start: number[]; count: number[] }): Hdf5Array | null {
    const dataset = this.#dataset(path);
    const type = dataset && elementType(dataset.metadata);
    if (!dataset?.shape || !type) return null;
    const shape = part?.count ?? dataset.shape;
    const { size, chunks } = dataset.metadata;
    const isComplex = dataset.metadata.type === COMPOUND;
    if (shape.includes(0)) return { shape, values: new Float64Array(), isComplex };
    const count = checkShape(shape, size);
    const room = chunks ? roomForChunks(shape, chunks, size) : 0;
    const filter = dataset.filters.find(({ id }) => !BUILT_IN_FILTERS.includes(id));
    if (filter) {
      throw new InputError(`it is compressed with ${quoted(filter.name)}. Save it with gzip or no compression.`);
    }
    // The library's own getter makes an object of every complex value, and knows no 16-bit floats.
    const { Module } = this.#h5;
    const [starts, counts, strides] = [part?.start, part?.count, part?.count.map(() => 1)].map(
      (list) => list?.map(BigInt) ?? null,
    );
    const pointer = Module._malloc(count * size);
    if (pointer === 0) throw new InputError('there is not enough memory to read it. Save fewer frames.');
    try {
      withinMemory(
        () => Module.get_dataset_data(dataset.file_id, dataset.path, counts, starts, strides, BigInt(pointer)),
        room,
      );
      const bytes = Module.HEAPU8.slice(pointer, pointer + count * size);
      return { shape, values: readNumbers(bytes, type, isComplex ? 2 * count : count), isComplex };
    } finally {
      Module._free(pointer);
    }
  }

  numbers(path: string): Numbers | null {
    return this.array(path)?.values ?? null;
  }

  /** An image's values: complex ones as their magnitude, and none if there is no such array. */
  realValues(path: string, notices: string[]): Numbers {
    const { values, isComplex } = this.array(path) ?? { values: new Float64Array() };
    return isComplex ? magnitudes(values, 'interleaved', notices) : values;
  }

  /** A scalar, or an array's first value. */
  number(path: string): number | null {
    return this.numbers(path)?.[0] ?? null;
  }

  strings(path: string): string[] | null {
    const dataset = this.#dataset(path);
    if (dataset?.metadata.type !== STRING || dataset.metadata.total_size > MOST_STRINGS) return null;
    checkShape([dataset.metadata.total_size || 1, dataset.metadata.size], 4, 'a text in it');
    return [withinMemory(() => dataset.value) ?? []].flat().map(String);
  }

  string(path: string): string | null {
    return this.strings(path)?.[0] ?? null;
  }

  /** The paths of the objects that a dataset of references points to. */
  references(path: string): string[] | null {
    const dataset = this.#dataset(path);
    if (dataset?.metadata.ref_type !== 'object' || dataset.metadata.total_size > MOST_STRINGS) return null;
    return [withinMemory(() => dataset.value)].flat().map((reference) => {
      const target = reference instanceof this.#h5.Reference ? this.#file.dereference(reference) : null;
      return target && 'path' in target ? String(target.path) : '';
    });
  }
}

/** Opens a file for as long as `read` runs. */
export async function readHdf5<T>(bytes: Uint8Array, read: (file: Hdf5File) => T | Promise<T>): Promise<T> {
  checkGlobalHeaps(bytes);
  const { h5, path } = await loadHdf5();
  const { FS } = h5.Module;
  const stream = FS.open(path, 'w');
  FS.write(stream, bytes, 0, bytes.length, 0, true);
  FS.close(stream);
  let file: File | undefined;
  try {
    file = new h5.File(path, 'r');
    return await read(new Hdf5File(h5, file));
  } catch (error) {
    const isFromLibrary = error instanceof WebAssembly.RuntimeError || String(error).includes('HDF5-DIAG');
    if (!isFromLibrary) throw error;
    throw String(error).includes('truncated file') ? cutShort('the file') : damaged('its HDF5 structure is broken');
  } finally {
    file?.close();
    FS.unlink(path);
  }
}

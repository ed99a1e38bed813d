import { InputError } from '../core/errors.ts';
import type { Parameters } from '../core/parameters.ts';
import type { Scan } from '../core/scan.ts';
import { inflate } from './io/inflate.ts';
import { checkFileSize } from './io/limits.ts';
import { quoted } from './io/messages.ts';
import { isGzip, isNifti, otherFileProblem } from './io/signatures.ts';
import type { SourceFile } from './io/source.ts';
import { assembleScan } from './scan/layout.ts';
import type { ReadOptions } from './scan/reader.ts';
import { FORMATS } from './table.ts';

export type { ReadOptions };

export interface ScanFromFile extends Scan {
  /** dicom, mdf, hdf5, mat, npy, npz, nifti, tiff, png, jpeg, text or xlsx. */
  readonly format: string;
  /** The array or channel that was read, in a format that can hold several. */
  readonly variable: string | null;
  /** The settings with which a raw MDF was reconstructed. */
  readonly madeWith: Parameters | null;
}

const UNKNOWN_FORMAT =
  'its format is not recognised. Save it as DICOM, MDF, MAT, NumPy, NIfTI, TIFF, PNG, Excel or CSV.';

/** Reads one scan from one file, or from one of the groups that `groupSources` finds. */
export async function readScan(files: readonly SourceFile[], options: ReadOptions = {}): Promise<ScanFromFile> {
  if (files.length === 0) throw new InputError('it holds no files. Choose a scan, or a folder of scans.');
  checkFileSize(files.reduce((sum, { bytes }) => sum + bytes.length, 0));
  // NIfTI unpacks itself, after checking the size that its header claims.
  const first = files[0].bytes;
  const bytes = isGzip(first) && !isNifti(first) ? inflate(first, 'gzip') : first;
  if (bytes.length === 0) throw new InputError('the file is empty. Copy or export it again.');
  const format = FORMATS.find(
    ({ recognises, isForAnatomy }) => (options.asAnatomy || !isForAnatomy) && recognises(bytes),
  );
  if (!format) throw new InputError(otherFileProblem(bytes) ?? UNKNOWN_FORMAT);

  const read = await format.reader();
  const notices: string[] = [];
  let found;
  try {
    found = await read(bytes, { ...options, files: [{ name: files[0].name, bytes }, ...files.slice(1)], notices });
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    // Libraries report a broken file by throwing whatever they ran into.
    throw new InputError(`the ${format.label} file is damaged or cut short. Copy or export it again.`, { cause });
  }
  if ('frames' in found) return { ...found, format: format.id, variable: null };
  if (options.variable !== undefined && found.variable === undefined) {
    notices.push(`The file holds one image, so the name ${quoted(options.variable)} was not needed.`);
  }
  const scan = assembleScan(
    options.asAnatomy ? { ...found, details: { ...found.details, isAnatomy: true } } : found,
    notices,
  );
  return { ...scan, format: found.format ?? format.id, variable: found.variable ?? null, madeWith: null };
}

import { InputError, messageOf } from '../core/errors.ts';
import type { Parameters } from '../core/parameters.ts';
import type { Scan } from '../core/scan.ts';
import { load, loadPart } from './io/contents.ts';
import { inflate } from './io/inflate.ts';
import { LimitError, VOLUME_LIMITS, type VolumeLimits } from './io/limits.ts';
import { quoted } from './io/messages.ts';
import { isGzip, isNifti, otherFileProblem } from './io/signatures.ts';
import type { SourceFile } from './io/source.ts';
import { isParaVisionFile, paraVisionRefusal } from './paravision.ts';
import { assembleScan } from './scan/layout.ts';
import type { ReadOptions } from './scan/reader.ts';
import { type Format, FORMATS } from './table.ts';

export type { ReadOptions };

export interface ScanFromFile extends Scan {
  /** dicom, mdf, hdf5, mat, npy, npz, nifti, nrrd, metaimage, tiff, png, jpeg, text or xlsx. */
  readonly format: string;
  /** The array or channel that was read, in a format that can hold several. */
  readonly variable: string | null;
  /** The settings with which a raw MDF was reconstructed. */
  readonly madeWith: Parameters | null;
}

const UNKNOWN_FORMAT =
  'its format is not recognised. Save it as DICOM, MDF, MAT, NumPy, NIfTI, NRRD, MetaImage, TIFF, PNG, Excel or CSV.';

const NO_MEMORY = 'there is not enough memory for the size that it claims. Close other programs, or crop it.';

const HEADER_BYTES = 2 ** 20;
/** From this size on, it is worth checking a file's header before reading the rest. */
const LARGE_FILE_BYTES = 2 ** 28;

function formatOf(bytes: Uint8Array, { asAnatomy }: ReadOptions): Format | undefined {
  return FORMATS.find(({ recognises, isForAnatomy }) => (asAnatomy || !isForAnatomy) && recognises(bytes));
}

/** The bytes that a reader starts from, and the file as the reader is to see it. */
async function openFile(file: SourceFile, options: ReadOptions): Promise<{ bytes: Uint8Array; file: SourceFile }> {
  const start = loadPart(file.bytes, 0, HEADER_BYTES);
  if (formatOf(start, options)?.isReadInParts) return { bytes: start, file };
  if (file.bytes.length >= LARGE_FILE_BYTES && !isGzip(start)) {
    await readScan([{ name: file.name, bytes: start }], options).catch((error: unknown) => {
      if (error instanceof LimitError) throw error;
    });
  }
  const whole = load(file.bytes);
  // NIfTI unpacks itself, after checking the size that its header claims.
  const bytes = isGzip(whole) && !isNifti(whole) ? inflate(whole, 'gzip') : whole;
  return { bytes, file: { name: file.name, bytes } };
}

/** Reads one scan from one file, or from one of the groups that `groupSources` finds. */
export async function readScan(
  files: readonly SourceFile[],
  options: ReadOptions = {},
  limits: VolumeLimits = VOLUME_LIMITS,
): Promise<ScanFromFile> {
  if (files.length === 0) throw new InputError('it holds no files. Choose a scan, or a folder of scans.');
  if (files.some(({ name }) => isParaVisionFile(name))) throw paraVisionRefusal();
  const { bytes, file } = await openFile(files[0], options);
  if (bytes.length === 0) throw new InputError('the file is empty. Copy or export it again.');
  const format = formatOf(bytes, options);
  if (!format) throw new InputError(otherFileProblem(bytes) ?? UNKNOWN_FORMAT);

  const read = await format.reader();
  const notices: string[] = [];
  try {
    const found = await read(bytes, { ...options, files: [file, ...files.slice(1)], limits, notices });
    if ('frames' in found) return { ...found, format: format.id, variable: null };
    if (options.variable !== undefined && found.variable === undefined) {
      notices.push(`The file holds one image, so the name ${quoted(options.variable)} was not needed.`);
    }
    const details = options.asAnatomy ? { ...found.details, isAnatomy: true } : found.details;
    const scan = await assembleScan({ ...found, details }, limits, notices);
    return { ...scan, format: found.format ?? format.id, variable: found.variable ?? null, madeWith: null };
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    if (/allocation failed/i.test(messageOf(cause))) throw new InputError(NO_MEMORY, { cause });
    // Libraries report a broken file by throwing whatever they ran into.
    throw new InputError(`the ${format.label} file is damaged or cut short. Copy or export it again.`, { cause });
  }
}

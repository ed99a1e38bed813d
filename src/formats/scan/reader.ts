import type { Parameters } from '../../core/parameters.ts';
import type { Scan } from '../../core/scan.ts';
import type { VolumeLimits } from '../io/limits.ts';
import type { SourceFile } from '../io/source.ts';
import type { StoredScan } from './layout.ts';

export interface ReadOptions {
  /** Which of a file's arrays, or which channel, to read. */
  readonly variable?: string;
  /** It is to lie under a scan, so a photograph in colour will do. */
  readonly asAnatomy?: boolean;
  /** For the reconstruction of a raw MDF. */
  readonly relaxationUs?: number;
  readonly pixelMm?: number;
  /** Reconstruct an MDF's measurement even if the file also holds an image. */
  readonly fromSignal?: boolean;
}

export interface ReadContext extends ReadOptions {
  /** Every file of the scan: more than one only for a DICOM series, or for a header and its voxels. */
  readonly files: readonly SourceFile[];
  readonly limits: VolumeLimits;
  /** A reader adds a sentence for whatever it assumes, converts or leaves out. */
  readonly notices: string[];
}

/** A scan that was computed from the file's signal, with the settings that were used. */
export interface ReconstructedScan extends Scan {
  readonly madeWith: Parameters;
}

/** `bytes` is the first file, or only its start for a format that is read in parts. */
export type Reader = (bytes: Uint8Array, context: ReadContext) => StoredScan | Promise<StoredScan | ReconstructedScan>;

/** `description` says how the image was made, such as "POCS, 100 iterations". */
export type Writer = (scan: Scan, description: string | undefined) => Uint8Array | Promise<Uint8Array>;

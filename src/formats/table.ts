import type { ExportFormatId } from '../core/export-formats.ts';
import { asBuffer, hasSignature } from './io/bytes.ts';
import {
  isDicom,
  isHdf5,
  isMat,
  isMetaImage,
  isNifti,
  isNrrd,
  isText,
  isTiff,
  mat4Header,
  otherFileProblem,
} from './io/signatures.ts';
import type { Reader, Writer } from './scan/reader.ts';

export interface Format {
  readonly id: string;
  readonly label: string;
  readonly recognises: (bytes: Uint8Array) => boolean;
  /** It does not keep a scan's values, and is read only as anatomy. */
  readonly isForAnatomy?: boolean;
  /** Its reader takes from the disk only what it needs at a time, and the start of a file is enough to recognise it. */
  readonly isReadInParts?: boolean;
  /** Code is loaded on demand, so that no format pays for another's libraries. */
  readonly reader: () => Promise<Reader>;
  readonly writers?: Partial<Record<ExportFormatId, () => Promise<Writer>>>;
}

/** The first that recognises a file reads it. DICOM leads because its preamble may imitate a TIFF header. */
export const FORMATS: readonly Format[] = [
  {
    id: 'dicom',
    label: 'DICOM',
    recognises: isDicom,
    isReadInParts: true,
    reader: async () => (await import('./dicom/read.ts')).readDicom,
    writers: { dicom: async () => (await import('./dicom/write/write.ts')).writeDicom },
  },
  {
    id: 'nrrd',
    label: 'NRRD',
    recognises: isNrrd,
    isReadInParts: true,
    reader: async () => (await import('./raw-volume/read.ts')).readRawVolume,
  },
  {
    id: 'metaimage',
    label: 'MetaImage',
    recognises: isMetaImage,
    isReadInParts: true,
    reader: async () => (await import('./raw-volume/read.ts')).readRawVolume,
  },
  {
    id: 'npy',
    label: 'NumPy',
    recognises: (bytes) => hasSignature(bytes, '\x93NUMPY'),
    reader: async () => (await import('./numpy/npy.ts')).readNpy,
    writers: { npy: async () => (await import('./numpy/npy.ts')).writeNpy },
  },
  {
    id: 'xlsx',
    label: 'Excel',
    recognises: (bytes) =>
      hasSignature(bytes, 'PK\x03\x04') && asBuffer(bytes.subarray(-(2 ** 18))).includes('xl/workbook.xml'),
    reader: async () => (await import('./xlsx/read.ts')).readXlsx,
  },
  {
    id: 'npz',
    label: 'NumPy',
    recognises: (bytes) => hasSignature(bytes, 'PK\x03\x04') || hasSignature(bytes, 'PK\x05\x06'),
    reader: async () => (await import('./numpy/npz.ts')).readNpz,
    writers: { npz: async () => (await import('./numpy/npz.ts')).writeNpz },
  },
  {
    id: 'mat',
    label: 'MATLAB',
    recognises: isMat,
    reader: async () => (await import('./mat/read.ts')).readMat,
    writers: { mat: async () => (await import('./mat/write.ts')).writeMat },
  },
  {
    id: 'mdf',
    label: 'MDF or HDF5',
    recognises: isHdf5,
    reader: async () => (await import('./mdf/read.ts')).readMdf,
    writers: { mdf: async () => (await import('./mdf/write.ts')).writeMdf },
  },
  {
    id: 'nifti',
    label: 'NIfTI',
    recognises: isNifti,
    isReadInParts: true,
    reader: async () => (await import('./nifti/read.ts')).readNifti,
    writers: {
      nifti: async () => (await import('./nifti/write.ts')).writeNifti,
      'nifti-gz': async () => (await import('./nifti/write.ts')).writeGzippedNifti,
    },
  },
  {
    id: 'tiff',
    label: 'TIFF',
    recognises: isTiff,
    isReadInParts: true,
    reader: async () => (await import('./tiff/read.ts')).readTiff,
    writers: { tiff: async () => (await import('./tiff/write.ts')).writeTiff },
  },
  {
    id: 'png',
    label: 'PNG',
    recognises: (bytes) => hasSignature(bytes, '\x89PNG\r\n\x1a\n'),
    reader: async () => (await import('./png/read.ts')).readPng,
  },
  {
    id: 'jpeg',
    label: 'JPEG',
    recognises: (bytes) => hasSignature(bytes, '\xff\xd8\xff'),
    isForAnatomy: true,
    reader: async () => (await import('./jpeg/read.ts')).readJpeg,
  },
  {
    id: 'mat',
    label: 'MATLAB',
    recognises: (bytes) => mat4Header(bytes) !== null,
    reader: async () => (await import('./mat/version4.ts')).readMat4,
  },
  {
    id: 'text',
    label: 'text',
    recognises: (bytes) => isText(bytes) && !otherFileProblem(bytes),
    reader: async () => (await import('./text/read.ts')).readText,
    writers: {
      csv: async () => (await import('./text/write.ts')).writeCsv,
      tsv: async () => (await import('./text/write.ts')).writeTsv,
    },
  },
];

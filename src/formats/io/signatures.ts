import { asBuffer, hasSignature, viewOf } from './bytes.ts';
import { inflateStart } from './inflate.ts';

export function isGzip(bytes: Uint8Array): boolean {
  return hasSignature(bytes, '\x1f\x8b\x08');
}

export function isMat(bytes: Uint8Array): boolean {
  return ['\x00\x01IM', '\x01\x00MI', '\x00\x02IM', '\x02\x00MI'].some((mark) => hasSignature(bytes, mark, 124));
}

interface Mat4Header {
  readonly kind: number;
  readonly shape: number[];
  readonly isComplex: boolean;
  readonly nameLength: number;
  readonly littleEndian: boolean;
}

/** MAT version 4 has no signature, so it is known by a first matrix whose header makes sense. */
export function mat4Header(bytes: Uint8Array): Mat4Header | null {
  if (bytes.length < 22) return null;
  const littleEndian = bytes[2] === 0;
  const [type, rows, columns, imaginary, nameLength] = [0, 4, 8, 12, 16].map((at) =>
    viewOf(bytes).getUint32(at, littleEndian),
  );
  const kind = littleEndian ? type : type - 1000;
  const hasName = nameLength > 1 && nameLength < 256 && bytes[20] >= 65 && bytes[19 + nameLength] === 0;
  if (!hasName || imaginary > 1 || kind < 0 || kind > 52 || kind % 10 > 2) return null;
  return { kind, shape: [rows, columns], isComplex: imaginary === 1, nameLength, littleEndian };
}

/** HDF5 may follow a user block of 512 bytes times a power of two. */
export function isHdf5(bytes: Uint8Array): boolean {
  for (let offset = 0; offset < bytes.length; offset = Math.max(512, offset * 2)) {
    if (hasSignature(bytes, '\x89HDF\r\n\x1a\n', offset)) return true;
  }
  return false;
}

/** With a preamble, or as a bare data set that starts with an early element of group 2 or 8. */
export function isDicom(bytes: Uint8Array): boolean {
  if (hasSignature(bytes, 'DICM', 128)) return true;
  const isEarlyTag = (bytes[0] === 2 || bytes[0] === 8) && bytes[1] === 0 && bytes[2] <= 0x20 && bytes[3] === 0;
  return isEarlyTag && bytes[7] === 0 && !mat4Header(bytes);
}

/** A NIfTI header starts with its own length, in either byte order. So does the preamble of some DICOM files. */
export function isNifti(bytes: Uint8Array): boolean {
  const start = isGzip(bytes) ? inflateStart(bytes, 'gzip', 132) : bytes;
  if (start.length < 4 || hasSignature(start, 'DICM', 128)) return false;
  return [true, false].some((littleEndian) => [348, 540].includes(viewOf(start).getInt32(0, littleEndian)));
}

export function isTiff(bytes: Uint8Array): boolean {
  return ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((mark) => hasSignature(bytes, mark));
}

export function isNrrd(bytes: Uint8Array): boolean {
  return hasSignature(bytes, 'NRRD000') || hasSignature(bytes, '\xef\xbb\xbfNRRD000');
}

/** A MetaImage has no signature. It starts with fields of the form "Name = value", among which is its number of axes. */
export function isMetaImage(bytes: Uint8Array): boolean {
  const start = asBuffer(bytes.subarray(0, 4096)).toString('utf8').trimStart();
  return /^\w+ *=/.test(start) && /^\s{0,8}NDims *=/m.test(start);
}

/** Text in any encoding has next to no control characters, once the zero bytes of UTF-16 are set aside. */
export function isText(bytes: Uint8Array): boolean {
  if (hasSignature(bytes, '\xff\xfe') || hasSignature(bytes, '\xfe\xff')) return true;
  const start = bytes.subarray(0, 4096);
  const count = (test: (byte: number) => boolean): number => start.filter(test).length;
  const controls = count((byte) => (byte > 0 && byte < 9) || (byte > 13 && byte < 26));
  return controls <= start.length / 50 && count((byte) => byte === 0) <= start.length * 0.76;
}

const OTHER_FILES: readonly (readonly [signature: string, problem: string])[] = [
  [
    '\xff\xd8\xff',
    'it is a JPEG picture, which does not keep scan values. Export the scan as TIFF, DICOM or NIfTI, or import a photograph as anatomy.',
  ],
  ['GIF8', 'it is a GIF picture, which does not keep scan values. Export the scan as TIFF, DICOM or NIfTI.'],
  ['%PDF-', 'it is a PDF document, not a scan. Open the file that the scanner exported.'],
  ['\xd0\xcf\x11\xe0', 'it is an Office document. Save the sheet as CSV.'],
  ['SQLite format 3', 'it is a database or a saved study, not a scan. Import it as a study.'],
  ['MATLAB ', 'its MATLAB header is cut short or damaged. Copy or save the file again.'],
];

/** Why a well-known kind of file cannot be read, if this is one. */
export function otherFileProblem(bytes: Uint8Array): string | undefined {
  return OTHER_FILES.find(([signature]) => hasSignature(bytes, signature))?.[1];
}

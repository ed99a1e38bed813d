import { NIFTI1, NIFTI2 } from 'nifti-reader-js';
import { InputError } from '../../core/errors.ts';
import { pixelCount } from '../../core/image/image.ts';
import { bytesPerNumber, type Numbers, type NumberType, readNumbers, toArrayBuffer, viewOf } from '../io/bytes.ts';
import { chunksOf, loadPart, partOf } from '../io/contents.ts';
import { inflateChunks, inflateStart } from '../io/inflate.ts';
import { checkPlanes, mostValues } from '../io/limits.ts';
import { colourPicture, cutShort, damaged } from '../io/messages.ts';
import { piecesOf } from '../io/pieces.ts';
import { isGzip } from '../io/signatures.ts';
import { COMPLEX_NOTICE, magnitudes, rescaled } from '../io/values.ts';
import { findChannel } from '../scan/channels.ts';
import { detailsFromCaption } from '../scan/details.ts';
import { columnMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import { frameSecondsOf, type Header, placeOf, stepsMm } from './space.ts';

const NIFTI1_BYTES = 348;
const NIFTI2_BYTES = 540;
/** Room for extensions before the voxels, and for padding after them. */
const MOST_EXTRA_BYTES = 2 ** 25;

const REAL_TYPES: Readonly<Record<number, NumberType>> = {
  2: 'uint8',
  4: 'int16',
  8: 'int32',
  16: 'float32',
  64: 'float64',
  256: 'int8',
  512: 'uint16',
  768: 'uint32',
  1024: 'int64',
  1280: 'uint64',
};
const COMPLEX_TYPES: Readonly<Record<number, NumberType>> = { 32: 'float32', 1792: 'float64' };
const COLOUR_TYPES = [128, 2304];

/** The library gets the fixed part alone, so that it does not walk extensions of unchecked length. */
function readHeader(bytes: Uint8Array): { header: Header; headerBytes: number; view: DataView } {
  const start = isGzip(bytes) ? inflateStart(bytes, 'gzip', NIFTI2_BYTES) : bytes;
  const isSecond = [true, false].some((littleEndian) => viewOf(start).getInt32(0, littleEndian) === NIFTI2_BYTES);
  const headerBytes = isSecond ? NIFTI2_BYTES : NIFTI1_BYTES;
  if (start.length < headerBytes) throw cutShort('the NIfTI header');
  const header = isSecond ? new NIFTI2() : new NIFTI1();
  header.readHeader(toArrayBuffer(start.subarray(0, headerBytes)));
  return { header, headerBytes, view: viewOf(start) };
}

/** The voxels follow the header, or lie in an .img file of their own. */
function planeBytesOf(
  header: Header,
  headerBytes: number,
  planeBytes: number,
  planeCount: number,
  { files }: ReadContext,
): AsyncIterable<Uint8Array> {
  const isOneFile = header.magic.startsWith('n+');
  const file = files[isOneFile ? 0 : 1];
  if (!file) throw new InputError('it is only the header of a pair. Open it together with its .img file.');
  const offset = header.vox_offset || (isOneFile ? headerBytes + 4 : 0);
  if (!Number.isInteger(offset) || offset < (isOneFile ? headerBytes : 0) || offset > MOST_EXTRA_BYTES) {
    throw damaged(`it says that its voxels start at byte ${offset}`);
  }
  const end = offset + planeBytes * planeCount;
  // Raw voxels can start with any bytes, those of gzip included.
  if (isGzip(loadPart(file.bytes, 0, 3)) && (isOneFile || file.bytes.length !== end)) {
    return piecesOf(inflateChunks(file.bytes, end - offset + MOST_EXTRA_BYTES), offset, planeBytes, planeCount);
  }
  if (file.bytes.length < end) throw cutShort('the pixel data');
  return piecesOf(chunksOf(partOf(file.bytes, offset, end)), 0, planeBytes, planeCount);
}

/** What the bytes of some voxels stand for. */
function valuesOf(bytes: Uint8Array, type: NumberType, header: Header): Numbers {
  const { datatypeCode, littleEndian, scl_slope: slope, scl_inter: intercept } = header;
  const stored = readNumbers(bytes, type, bytes.length / bytesPerNumber(type), littleEndian);
  // A slope of zero means that the values are not scaled, and nibabel writes NaN for the same.
  const isScaled = slope !== 0 && Number.isFinite(slope);
  const scaled = isScaled ? rescaled(stored, slope, Number.isFinite(intercept) ? intercept : 0) : stored;
  return datatypeCode in COMPLEX_TYPES ? magnitudes(scaled, 'interleaved', []) : scaled;
}

export function readNifti(bytes: Uint8Array, context: ReadContext): StoredScan {
  const { notices, variable } = context;
  const { header, headerBytes, view } = readHeader(bytes);
  const { datatypeCode, dims } = header;
  if (COLOUR_TYPES.includes(datatypeCode)) throw colourPicture();
  const type = REAL_TYPES[datatypeCode] ?? COMPLEX_TYPES[datatypeCode];
  if (!type) throw new InputError(`its voxel type, ${datatypeCode}, is not read. Save it as 32-bit floats.`);
  if (!(dims[0] >= 1 && dims[0] <= 7)) throw damaged(`it says that it has ${dims[0]} axes`);

  const lengths = dims.slice(1).map((length, axis) => (axis < dims[0] ? length : 1));
  const isComplex = datatypeCode in COMPLEX_TYPES;
  const voxelBytes = (isComplex ? 2 : 1) * bytesPerNumber(type);
  checkPlanes([...lengths].reverse(), {
    ...context,
    tracerValues: voxelBytes > 4 ? mostValues(voxelBytes) : undefined,
  });
  const planeBytes = lengths[0] * lengths[1] * voxelBytes;
  const stored = planeBytesOf(header, headerBytes, planeBytes, pixelCount(lengths.slice(2)), context);
  if (isComplex) notices.push(COMPLEX_NOTICE);

  const steps = stepsMm(header, lengths, notices);
  const place = placeOf(header, view);
  const [column, row, slice, time, channels] = columnMajor([
    ...steps.map((stepMm, axis) => ({ length: lengths[axis], stepMm, stepLps: place?.steps[axis] })),
    { length: lengths[3], isTime: true },
    { length: pixelCount(lengths.slice(4)) },
  ]);
  const axes = [time, slice, row, column];
  const channel = findChannel(axes, channels, variable);
  async function* planesOfChannel(): AsyncGenerator<Numbers> {
    let index = 0;
    for await (const plane of stored) {
      if (Math.floor(index / (time.length * slice.length)) === channel.index) yield valuesOf(plane, type, header);
      index++;
    }
  }
  const source = place && { nifti: { qformCode: header.qform_code, sformCode: header.sform_code } };
  return {
    values: planesOfChannel(),
    axes,
    variable: channel.name,
    originLps: place?.origin,
    details: {
      ...detailsFromCaption(header.description),
      frameSeconds: frameSecondsOf(header),
      ...(source && { source }),
    },
  };
}

import { InputError } from '../../core/errors.ts';
import { pixelCount } from '../../core/image/image.ts';
import { asBuffer, bytesPerNumber, type Numbers, readNumbers } from '../io/bytes.ts';
import { chunksOf, type Contents, load, loadPart, partOf } from '../io/contents.ts';
import { inflateChunks } from '../io/inflate.ts';
import { checkPlanes, checkShape, MAX_TEXT_BYTES, mostValues } from '../io/limits.ts';
import { counted, cutShort, damaged, quoted } from '../io/messages.ts';
import { piecesOf } from '../io/pieces.ts';
import { isNrrd } from '../io/signatures.ts';
import { type Axis, columnMajor, isRowMajor } from '../scan/axes.ts';
import { chooseChannel, greySamples } from '../scan/channels.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import type { RawAxis, RawHeader } from './header.ts';
import { readMetaImageHeader } from './metaimage.ts';
import { readNrrdHeader } from './nrrd.ts';

/** The most that a header may ask to have skipped before its voxels. */
const MOST_SKIPPED_BYTES = 2 ** 25;

function dataOf({ data, skippedLines, skippedBytes }: RawHeader, { files }: ReadContext): Contents {
  if (typeof data === 'string' && files.length < 2)
    throw new InputError(`it is only a header. Open it together with ${quoted(data)}, which must lie in its folder.`);
  if (!Number.isInteger(skippedBytes) || skippedBytes < -1 || skippedBytes > MOST_SKIPPED_BYTES)
    throw damaged(`it says that its voxels start at byte ${skippedBytes}`);
  const contents = typeof data === 'string' ? files[1].bytes : partOf(files[0].bytes, data);
  if (!skippedLines) return contents;
  const start = asBuffer(loadPart(contents, 0, MOST_SKIPPED_BYTES));
  let offset = 0;
  for (let line = 0; line < skippedLines; line++) {
    offset = start.indexOf('\n', offset) + 1;
    if (offset === 0) throw cutShort('the pixel data');
  }
  return partOf(contents, offset);
}

/** The binary voxels, in pieces of so many values. */
async function* binaryPieces(
  data: Contents,
  { type, littleEndian, encoding, skippedBytes }: RawHeader,
  pieceValues: number,
  pieceCount: number,
): AsyncGenerator<Numbers> {
  const pieceBytes = pieceValues * bytesPerNumber(type);
  const byteCount = pieceBytes * pieceCount;
  const isRaw = encoding === 'raw';
  const offset = skippedBytes >= 0 ? skippedBytes : isRaw ? data.length - byteCount : 0;
  if (isRaw && (offset < 0 || data.length < offset + byteCount)) throw cutShort('the pixel data');
  const pieces = isRaw
    ? piecesOf(chunksOf(partOf(data, offset, offset + byteCount)), 0, pieceBytes, pieceCount)
    : piecesOf(inflateChunks(data, offset + byteCount), offset, pieceBytes, pieceCount);
  for await (const piece of pieces) yield readNumbers(piece, type, pieceValues, littleEndian);
}

function textValues(data: Contents, count: number): Float64Array {
  if (data.length < count) throw cutShort('the pixel data');
  const values = new Float64Array(count);
  let filled = 0;
  for (const [word] of asBuffer(load(data, MAX_TEXT_BYTES))
    .toString('latin1')
    .matchAll(/[^\s,]+/g)) {
    values[filled] = Number(word);
    if (Number.isNaN(values[filled]) && !/^-?nan$/i.test(word)) throw damaged(`its voxels hold ${quoted(word, 30)}`);
    if (++filled === count) return values;
  }
  throw cutShort('the pixel data');
}

async function allValues(data: Contents, header: RawHeader, lengths: readonly number[]): Promise<Numbers> {
  const count = checkShape(lengths.toReversed(), header.encoding === 'text' ? 8 : bytesPerNumber(header.type));
  if (header.encoding === 'text') return textValues(data, count);
  let values: Numbers = new Float32Array();
  for await (const piece of binaryPieces(data, header, count, 1)) values = piece;
  return values;
}

/** Sorts the axes by what they are. A fourth axis of space is time, as ITK writes a series. */
function sortAxes(stored: readonly RawAxis[]): { shown: Axis[]; samples: Axis & Pick<RawAxis, 'kind'> } {
  const axes = columnMajor(stored).map((axis, nth) => ({ ...axis, kind: stored[nth].kind }));
  const space = axes.filter(({ kind }) => kind === 'space');
  const isLong = ({ length }: Axis): boolean => length > 1;
  const times = [...axes.filter(({ kind }) => kind === 'time'), ...space.slice(3)].filter(isLong);
  const samples = axes.filter(({ kind }) => kind === 'channels' || kind === 'colour').filter(isLong);
  if (times.length > 1 || samples.length > 1)
    throw new InputError('it has too many axes. Save at most three of space, one of time and one of channels.');
  return {
    shown: [...times.map(({ length, stride }) => ({ length, stride, isTime: true })), ...space.slice(0, 3).reverse()],
    samples: samples.at(0) ?? { length: 1, stride: 0, kind: 'channels' },
  };
}

function noteDoubts(data: Contents, header: RawHeader, valueCount: number, notices: string[]): void {
  const space = header.axes.filter(({ kind }) => kind === 'space');
  if (space.every(({ stepMm }) => stepMm === 1))
    notices.push('Its spacing is 1 mm along every axis, which is also what ITK writes where it knows none. Check it.');
  const spareBytes = data.length - header.skippedBytes - valueCount * bytesPerNumber(header.type);
  // An editor may have added a line ending.
  if (header.encoding === 'raw' && header.skippedBytes >= 0 && spareBytes > 2)
    notices.push(
      `Left out ${counted(spareBytes, 'byte')} after the voxels. Check the size and the type in its header.`,
    );
}

/** Reads NRRD or MetaImage. A volume whose planes lie one after another is read a plane at a time. */
export async function readRawVolume(start: Uint8Array, context: ReadContext): Promise<StoredScan> {
  const { notices, variable } = context;
  const header = isNrrd(start) ? readNrrdHeader(start, notices) : readMetaImageHeader(start);
  const lengths = header.axes.map(({ length }) => length);
  const valueBytes = bytesPerNumber(header.type);
  checkPlanes(lengths.toReversed(), { ...context, tracerValues: valueBytes > 4 ? mostValues(valueBytes) : undefined });
  const { shown, samples } = sortAxes(header.axes);
  const data = dataOf(header, context);
  noteDoubts(data, header, pixelCount(lengths), notices);
  const common = { originLps: header.originLps, details: header.timing };
  const plane = shown.filter(({ isTime }) => !isTime).slice(-2);
  if (header.encoding !== 'text' && samples.length === 1 && plane.length === 2 && isRowMajor(shown)) {
    const planeValues = pixelCount(plane.map(({ length }) => length));
    return {
      ...common,
      axes: shown,
      values: binaryPieces(data, header, planeValues, pixelCount(lengths) / planeValues),
    };
  }
  const values = await allValues(data, header, lengths);
  const chosen =
    samples.kind === 'colour'
      ? greySamples(values, shown, samples, context)
      : chooseChannel(values, shown, samples, variable);
  return { ...common, ...chosen };
}

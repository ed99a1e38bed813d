import { InputError } from '../../core/errors.ts';
import { bytesPerNumber, type Numbers, numberType, type NumberType, readNumbers } from '../io/bytes.ts';
import { loadPart } from '../io/contents.ts';
import { countValues, LimitError, MAX_FRAMES } from '../io/limits.ts';
import { colourPicture, cutShort, damaged } from '../io/messages.ts';
import type { Dataset, DicomFile, PixelData } from './dataset.ts';
import type { PixelLayout } from './pixel-layout.ts';

function storedType(dataset: Dataset, bits: number): NumberType | null {
  if (!dataset.element('PixelData')) return dataset.element('FloatPixelData') ? 'float32' : 'float64';
  return bits === 1 ? 'uint8' : numberType(dataset.number('PixelRepresentation') === 1 ? 'int' : 'uint', bits);
}

export function readPixelLayout({ dataset, pixels }: DicomFile): PixelLayout {
  const rows = dataset.number('Rows');
  const columns = dataset.number('Columns');
  if (rows === undefined || columns === undefined) {
    throw new InputError('it holds no image: it is a DICOM report, plan or the like. Open the image series instead.');
  }
  const photometric = dataset.code('PhotometricInterpretation');
  if ((dataset.number('SamplesPerPixel') ?? 1) > 1 || photometric === 'PALETTE COLOR') throw colourPicture();
  const planeCount = dataset.number('NumberOfFrames') || 1;
  countValues([planeCount, rows, columns]);
  if (planeCount > MAX_FRAMES) {
    throw new LimitError(`it has ${planeCount} frames, over the limit of ${MAX_FRAMES}. Save fewer frames.`);
  }
  if (!pixels) throw new InputError('it holds no image: its pixel data is missing or cut short. Export it again.');
  const bitsAllocated = dataset.number('BitsAllocated') ?? 0;
  const type = storedType(dataset, bitsAllocated);
  if (!type) throw damaged(`it says that a pixel has ${bitsAllocated} bits`);
  return { rows, columns, planeCount, type, bitsAllocated };
}

/** Checks what the header claims against the data that is there. */
export function checkPixelData({ pixels }: DicomFile, layout: PixelLayout): void {
  const { isDelimited, contents } = pixels as PixelData;
  const count = layout.planeCount * layout.rows * layout.columns;
  const byteCount = layout.bitsAllocated === 1 ? count / 8 : count * bytesPerNumber(layout.type);
  if (!isDelimited && contents.length < byteCount) throw cutShort('the pixel data');
}

/** Drops the bits around the stored ones, which may hold overlays, and extends the sign. */
function storedBitsOnly(values: Numbers, dataset: Dataset, { type, bitsAllocated }: PixelLayout): Numbers {
  const stored = dataset.number('BitsStored') || bitsAllocated;
  if (type.startsWith('float') || bitsAllocated > 32 || stored >= bitsAllocated) return values;
  const declaredHigh = dataset.number('HighBit') ?? 0;
  const high = declaredHigh >= stored - 1 && declaredHigh < bitsAllocated ? declaredHigh : stored - 1;
  const left = 31 - high;
  const right = 32 - stored;
  return values.map(
    type.startsWith('int') ? (value) => (value << left) >> right : (value) => (value << left) >>> right,
  );
}

function nativePlane({ contents, vr }: PixelData, littleEndian: boolean, layout: PixelLayout, index: number): Numbers {
  const { type, bitsAllocated } = layout;
  const count = layout.rows * layout.columns;
  const first = index * count;
  if (bitsAllocated === 1) {
    const bits = loadPart(contents, Math.floor(first / 8), Math.ceil((first + count) / 8));
    const lead = first % 8;
    return new Uint8Array(count).map((_, i) => (bits[(lead + i) >>> 3] >> ((lead + i) & 7)) & 1);
  }
  // Bytes that are stored as big-endian words lie in swapped pairs.
  if (bitsAllocated === 8 && !littleEndian && vr === 'OW') {
    const lead = first % 2;
    const words = loadPart(contents, first - lead, first + count + 1);
    const bytes = new Uint8Array(count).map((_, i) => words[(lead + i) ^ 1]);
    return readNumbers(bytes, type, count);
  }
  const size = bytesPerNumber(type);
  return readNumbers(loadPart(contents, first * size, (first + count) * size), type, count, littleEndian);
}

/** A function that gives each plane's stored values, before any slope. */
export async function openPixels(file: DicomFile, layout: PixelLayout): Promise<(index: number) => Numbers> {
  const { dataset } = file;
  const pixels = file.pixels as PixelData;
  const plane = pixels.isDelimited
    ? await (await import('./compression/decode.ts')).openCompressed(pixels.contents, file.syntax, layout)
    : (index: number) => nativePlane(pixels, dataset.encoding.littleEndian, layout, index);
  return (index) => storedBitsOnly(plane(index), dataset, layout);
}

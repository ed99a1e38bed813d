import { pixelCount } from '../../core/image/image.ts';
import type { Scan } from '../../core/scan.ts';
import { joinBytes } from '../io/bytes.ts';
import { exportCaption } from '../scan/details.ts';
import { gather, rowMajor } from '../scan/axes.ts';
import { SPACING_VARIABLE } from '../scan/named-arrays.ts';
import { CLASS, ELEMENT, HEADER_BYTES } from './elements.ts';

function element(type: number, ...parts: ArrayBufferView[]): ArrayBufferView[] {
  const length = parts.reduce((sum, part) => sum + part.byteLength, 0);
  return [Uint32Array.of(type, length), ...parts, new Uint8Array(-length & 7)];
}

function variable(name: string, classId: number, shape: number[], values: ArrayBufferView[]): ArrayBufferView[] {
  return element(
    ELEMENT.matrix,
    ...element(ELEMENT.uint32, Uint32Array.of(classId, 0)),
    ...element(ELEMENT.int32, Int32Array.from(shape)),
    ...element(ELEMENT.int8, Buffer.from(name)),
    ...values,
  );
}

/** Version 5, uncompressed: `image` as A(row, column, slice, frame), with `spacingMm` and `description` if known. */
export function writeMat({ frames, details }: Scan, description: string | undefined): Uint8Array {
  const { shape, spacingMm } = frames[0];
  const [rows, columns] = shape.slice(-2);
  const slices = pixelCount(shape.slice(0, -2));
  const [slice, row, column] = rowMajor([slices, rows, columns].map((length) => ({ length })));
  const pixels = joinBytes(frames.map(({ data }) => gather(data, [slice, column, row])));
  const size = [rows, columns, slices, frames.length].slice(0, frames.length > 1 ? 4 : shape.length);
  const caption = exportCaption(details, description);

  const header = Buffer.alloc(HEADER_BYTES);
  header.write('MATLAB 5.0 MAT-file, written by ZeroPhase'.padEnd(116));
  header.write('\x00\x01IM', 124);
  const spacing = element(ELEMENT.float64, Float64Array.from(spacingMm ?? []));
  const text = element(ELEMENT.utf8, Buffer.from(caption));
  return joinBytes([
    header,
    ...variable('image', CLASS.single, size, element(ELEMENT.float32, pixels)),
    ...(spacingMm ? variable(SPACING_VARIABLE, CLASS.double, [1, shape.length], spacing) : []),
    ...(caption ? variable('description', CLASS.char, [1, [...caption].length], text) : []),
  ]);
}

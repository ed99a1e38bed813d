import { pixelSize, unitOf } from '../../core/image/image.ts';
import type { Scan } from '../../core/scan.ts';
import { joinBytes } from '../io/bytes.ts';

/** Seven digits where they give the same Float32 back, and otherwise the nine that always do. */
function formatValue(value: number): string {
  const short = Number(value.toPrecision(7));
  return String(Math.fround(short) === value ? short : Number(value.toPrecision(9)));
}

/** Bare numbers, one line per row, which every spreadsheet and `loadtxt` reads. */
function writeTable({ frames: [image] }: Scan, separator: string): Uint8Array {
  const { shape, data, abscissa } = image;
  if (abscissa) {
    const [step] = pixelSize(image);
    const lines = Array.from(
      data,
      (value, i) => `${Number((abscissa.start + i * step).toPrecision(12))}${separator}${formatValue(value)}\n`,
    );
    return Buffer.from(`Position (${unitOf(image)})${separator}Signal\n${lines.join('')}`);
  }
  const [rows, columns] = shape;
  const lines = Array.from({ length: rows }, (_, row) => {
    const cells = Array.from(data.subarray(row * columns, (row + 1) * columns), formatValue);
    // A first row of 0, 1, 2… would be read back as column numbers.
    if (row === 0 && /^[01]$/.test(cells[0]) && Number(cells[1]) === Number(cells[0]) + 1) cells[0] += '.0';
    return Buffer.from(`${cells.join(separator)}\n`, 'latin1');
  });
  return joinBytes(lines);
}

export const writeCsv = (scan: Scan): Uint8Array => writeTable(scan, ',');
export const writeTsv = (scan: Scan): Uint8Array => writeTable(scan, '\t');

import { formatFixed } from '../../display/numbers.ts';
import { type Cell, EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { NO_SIZE } from './no-size.ts';
import type { Size, VialSizes } from './size.ts';
import type { VialTable } from './vial-table.ts';

type Basis = Omit<VialSizes, 'vials'>;

const BOUNDED = 'Under: the blur hides so small a size, and the scan only bounds it from above.';

/** One decimal, or two for a size under one. A bound is rounded outwards, so that it still holds. */
function lengthText(length: number, scale: number, round: (value: number) => number = Math.round): string {
  const decimals = scale < 1 ? 2 : 1;
  return formatFixed(round(length * 10 ** decimals) / 10 ** decimals, decimals);
}

function intervalText([low, high]: readonly [number, number]): string {
  return `${lengthText(low, high, Math.floor)} to ${lengthText(high, high, Math.ceil)}`;
}

/** The diameter alone, or its bound, or that there is none. */
function diameterCell({ diameter, interval, problem }: Size, unit: string): Cell {
  if (problem || !interval)
    return { text: 'none', hint: `No diameter: ${NO_SIZE[problem ?? 'noTracer']}`, muted: true };
  const [, high] = interval;
  if (diameter === null) return { text: `under ${lengthText(high, high, Math.ceil)} ${unit}`, hint: BOUNDED };
  return { text: lengthText(diameter, high), value: diameter };
}

/** What the reader must know of one size, as whole sentences. */
export function sizeWarnings(size: Size): string[] {
  if (size.problem) return [NO_SIZE[size.problem]];
  return size.diameter === null ? ['The blur hides so small a size, and the scan only bounds it from above.'] : [];
}

/** What the diameters rest on. */
export function basisText({ psfOrigin, sourceDiameterMm }: Basis): string {
  if (psfOrigin === 'scan')
    return 'No point source or standards show the blur, so it was fitted too, and the intervals are wider. A scan of a point source narrows them.';
  const source = psfOrigin === 'standards' ? 'the standards, which were each' : 'the point source, which was';
  const size = sourceDiameterMm === null ? 'taken for a small drop, of at most 5 µL' : `${sourceDiameterMm} mm wide`;
  return `The blur is that of ${source} ${size}. It must be of the vials’ own tracer.`;
}

const METHOD = 'A diameter is that of a blurred disc, ball or rod that was fitted to the scan, with its 95 % interval.';

/** A row for each size, under these labels. */
export function sizeTable(labels: readonly string[], sizes: VialSizes, unit: string): TextTable {
  const hasRods = sizes.vials.some(({ shape }) => shape === 'rod');
  const rows = sizes.vials.map((size, nth) => {
    const { shape, diameter, interval, rodLength } = size;
    const cells = [
      { text: labels[nth] },
      diameterCell(size, unit),
      diameter !== null && interval ? { text: intervalText(interval) } : EMPTY_CELL,
      shape ? { text: shape } : EMPTY_CELL,
      ...(hasRods ? [numberCell(rodLength, (length) => lengthText(length, length))] : []),
    ];
    return { cells, warnings: sizeWarnings(size) };
  });
  const hints = new Set(rows.flatMap(({ cells }) => cells[1].hint ?? []));
  return {
    title: `Diameter (${unit})`,
    columns: [
      ...textColumns('Vial'),
      ...numberColumns('Diameter', '95 % interval'),
      ...textColumns('Fitted shape'),
      ...(hasRods ? numberColumns('Length') : []),
    ],
    rows,
    notes: [METHOD, basisText(sizes), ...hints],
  };
}

/** The diameters of a line's vials. It is null until they have been fitted. */
export function diameterTable({ vials, sizes, unit }: VialTable): TextTable | null {
  const labels = vials.map(({ label }) => label);
  return sizes && sizeTable(labels, sizes, unit);
}

/** A table of widths, with a column for each vial, under which their diameters stand as a last row. */
export function withDiameterRow(widths: TextTable, { sizes, unit }: VialTable): TextTable {
  if (!sizes) return widths;
  const cells = sizes.vials.map((size) => {
    const cell = diameterCell(size, unit);
    return size.diameter !== null && size.interval
      ? { ...cell, text: `${cell.text} (${intervalText(size.interval)})` }
      : cell;
  });
  const row = { cells: [{ text: 'Diameter', hint: METHOD }, ...cells, EMPTY_CELL].slice(0, widths.columns.length) };
  const hints = new Set(cells.flatMap(({ hint }) => hint ?? []));
  return { ...widths, rows: [...widths.rows, row], notes: [...widths.notes, METHOD, basisText(sizes), ...hints] };
}

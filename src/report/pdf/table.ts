import { sum } from 'd3-array';
import type { TextTable } from '../../core/measure/text-table.ts';
import { leadingOf, MUTED, RULE, SMALL, type Sheet } from './sheet.ts';
import { INK, type TextStyle } from './typeface.ts';

const CELL: TextStyle = { size: 8 };
const HEADER: TextStyle = { size: 7.5, face: 'bold' };
const TITLE: TextStyle = { size: 8.5, face: 'bold' };
const GAP = 10;
/** The eye loses its row across a wider gap, so a table of few columns does not fill the page's width. */
const WIDEST_GAP = 44;
const PADDING = 2;
const SWATCH = 10;
/** Text wraps before it makes a column wider than this, if the table is short of room. */
const NARROWEST_TEXT = 84;
/** A table of up to this share of a page is not broken. */
const KEPT_WHOLE = 0.3;

interface Column {
  readonly index: number;
  readonly numeric: boolean;
  readonly least: number;
  readonly natural: number;
}
type Placed = Column & { readonly x: number; readonly width: number };

function measureColumns({ type }: Sheet, { columns, rows }: TextTable): Column[] {
  const widest = (texts: string[], style: TextStyle): number =>
    texts.reduce((most, text) => Math.max(most, type.width(text, style)), 0);
  return columns.map(({ label, numeric }, index) => {
    const swatch = index === 0 && rows.some(({ colour }) => colour) ? SWATCH : 0;
    const texts = rows.map(({ cells }) => cells[index].text);
    const body = swatch + widest(texts, CELL);
    const header = Math.min(NARROWEST_TEXT, widest(label.split(' '), HEADER));
    const least = Math.max(header, numeric ? body : Math.min(NARROWEST_TEXT, body));
    return { index, numeric, least, natural: Math.max(body, type.width(label, HEADER)) };
  });
}

/** As many tables as it takes to fit the page's width, each starting with the first column. */
function splitColumns([first, ...others]: readonly Column[], width: number): Column[][] {
  const groups = [[first]];
  for (const column of others) {
    const group = groups[groups.length - 1];
    if (group.length === 1 || sum(group, ({ least }) => least + GAP) + column.least <= width) group.push(column);
    else groups.push([first, column]);
  }
  return groups;
}

/** Columns that need little to stay on one line get it first. What is left over is shared out evenly. */
function placeColumns(columns: readonly Column[], left: number, width: number): Placed[] {
  let spare = width - GAP * (columns.length - 1) - sum(columns, ({ least }) => least);
  const widths = new Map<Column, number>();
  [...columns]
    .sort((a, b) => a.natural - a.least - (b.natural - b.least))
    .forEach((column, nth) => {
      const extra = Math.min(column.natural - column.least, spare / (columns.length - nth));
      widths.set(column, column.least + extra);
      spare -= extra;
    });
  const each = Math.min(spare / columns.length, WIDEST_GAP);
  let x = left;
  return columns.map((column) => {
    const own = (widths.get(column) ?? 0) + each;
    x += own + GAP;
    return { ...column, x: x - own - GAP, width: own };
  });
}

interface Row {
  readonly height: number;
  readonly draw: () => void;
}

function layOutRow(sheet: Sheet, columns: readonly Placed[], row: TextTable['rows'][number], base: TextStyle): Row {
  const cells = columns.map((column, nth) => {
    const { text, muted } = row.cells[column.index];
    const indent = nth === 0 && row.colour ? SWATCH : 0;
    const style = muted ? { ...base, colour: MUTED } : base;
    return {
      ...column,
      indent,
      style,
      lines: sheet.type.wrap(text.replace(/\s+/g, ' '), column.width - indent, style),
    };
  });
  const count = Math.max(...cells.map(({ lines }) => lines.length));
  const height = count * leadingOf(base) + 2 * PADDING;
  const draw = (): void => {
    if (row.colour) sheet.document.rect(sheet.left, sheet.y + PADDING + 2.5, 5.5, 5.5).fill(row.colour);
    for (const { x, width, numeric, indent, style, lines } of cells) {
      const first = base === HEADER ? count - lines.length : 0;
      lines.forEach((line, nth) => {
        const y = sheet.y + PADDING + base.size + (first + nth) * leadingOf(base);
        sheet.type.draw(line, [numeric ? x + width : x + indent, y], style, numeric ? 'end' : 'start');
      });
    }
    sheet.y += height;
  };
  return { height, draw };
}

function drawPart(sheet: Sheet, table: TextTable, columns: readonly Placed[], title: string, after: number): void {
  const header = layOutRow(sheet, columns, { cells: table.columns.map(({ label }) => ({ text: label })) }, HEADER);
  const rows = table.rows.map((row) => layOutRow(sheet, columns, row, CELL));
  const last = columns[columns.length - 1];
  const rule = (colour: string, width: number): void => sheet.rule(colour, width, last.x + last.width - sheet.left);
  const start = (text: string): void => {
    sheet.paragraph(text, TITLE);
    sheet.y += 2;
    rule(INK, 0.7);
    header.draw();
    rule(INK, 0.4);
  };
  const top = sheet.type.wrap(title, sheet.width, TITLE).length * leadingOf(TITLE) + 2 + header.height;
  const whole = top + sum(rows, ({ height }) => height) + after;
  sheet.reserve(whole <= KEPT_WHOLE * sheet.height ? whole : top + sum(rows.slice(0, 2), ({ height }) => height));
  start(title);
  rows.forEach((row, nth) => {
    // The last two rows stay with the notes.
    const needed = nth === rows.length - 2 ? row.height + rows[nth + 1].height + after : row.height;
    if (nth > 0 && sheet.reserve(needed)) start(`${table.title}, continued`);
    else if (nth > 0) rule(RULE, 0.2);
    row.draw();
  });
  rule(INK, 0.7);
  sheet.y += 3;
}

/** A table that runs on over pages under a repeated header, and in parts if it has too many columns. */
export function drawTable(sheet: Sheet, table: TextTable): void {
  const notes = table.notes.length > 0 ? sheet.type.wrap(table.notes.join(' '), sheet.width, SMALL) : [];
  splitColumns(measureColumns(sheet, table), sheet.width).forEach((columns, nth, { length }) => {
    if (nth > 0) sheet.skip(6);
    const title = nth > 0 ? `${table.title}, continued` : table.title;
    const after = nth === length - 1 ? 3 + Math.min(4, notes.length) * leadingOf(SMALL) : 0;
    drawPart(sheet, table, placeColumns(columns, sheet.left, sheet.width), title, after);
  });
  sheet.lines(notes, SMALL);
}

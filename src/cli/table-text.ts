import type { TextTable } from '../core/measure/text-table.ts';

/** The header and then each row, with every column padded to one width. */
export function paddedCells({ columns, rows }: TextTable): string[][] {
  const texts = [columns.map(({ label }) => label), ...rows.map(({ cells }) => cells.map(({ text }) => text))];
  const widths = columns.map((_, nth) => texts.reduce((most, row) => Math.max(most, row[nth].length), 0));
  return texts.map((row) =>
    row.map((text, nth) => (columns[nth].numeric ? text.padStart(widths[nth]) : text.padEnd(widths[nth]))),
  );
}

/** In aligned columns, for a terminal. */
export function tableText(table: TextTable): string {
  const { title, notes } = table;
  const lines = paddedCells(table).map((cells) => cells.join('  '));
  return `${[title, ...lines, ...notes].map((line) => line.trimEnd()).join('\n')}\n`;
}

import type { TextTable } from '../core/measure/text-table.ts';

/** In aligned columns, for a terminal. */
export function tableText({ title, columns, rows, notes }: TextTable): string {
  const texts = [columns.map(({ label }) => label), ...rows.map(({ cells }) => cells.map(({ text }) => text))];
  const widths = columns.map((_, nth) => texts.reduce((most, row) => Math.max(most, row[nth].length), 0));
  const lines = texts.map((row) =>
    row.map((text, nth) => (columns[nth].numeric ? text.padStart(widths[nth]) : text.padEnd(widths[nth]))).join('  '),
  );
  return `${[title, ...lines, ...notes].map((line) => line.trimEnd()).join('\n')}\n`;
}

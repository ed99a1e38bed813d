import { formatShape } from '../../../core/image/image.ts';
import type { StudySummary } from '../../../core/study/records.ts';
import { singleLine } from '../../../formats/io/messages.ts';

const COLUMNS: Readonly<Record<string, (study: StudySummary) => string>> = {
  ID: ({ id }) => String(id),
  Name: ({ name, simulated }) => (simulated ? `${name} [simulated]` : name),
  Subject: ({ subject }) => subject,
  Date: ({ date }) => date,
  Size: ({ shape, frames }) => `${formatShape(shape)}${frames > 1 ? `, ${frames} frames` : ''}`,
  Scans: ({ scans }) => String(scans),
  Tags: ({ tags }) => tags.join(', '),
};

export function studyTable(studies: readonly StudySummary[]): string {
  const columns = Object.entries(COLUMNS).map(([heading, cellOf]) => {
    const cells = [heading, ...studies.map((study) => singleLine(cellOf(study)))];
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    return cells.map((cell) => cell.padEnd(width));
  });
  return columns[0]
    .map(
      (_, row) =>
        `${columns
          .map((cells) => cells[row])
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}

import { InputError } from '../errors.ts';
import type { SheetCells, SheetColumn } from './columns.ts';

const FIELDS: readonly SheetColumn[] = ['subject', 'group', 'time', 'tracer', 'iron', 'dose', 'role'];
export const PATTERN_FIELDS = FIELDS.map((field) => `{${field}}`).join(', ');

/** A part of a pattern: a field, a star, or the text between those. */
const PART = /\{[^}]*\}|\*|[^{*]+|\{/g;

const isWildcard = (part: string): boolean => part === '*' || /^\{.*\}$/.test(part);
const fieldOf = (part: string): SheetColumn | undefined => FIELDS.find((field) => part.toLowerCase() === `{${field}}`);

function partsOf(pattern: string): string[] {
  const parts = pattern.trim().match(PART) ?? [];
  const unknown = parts.find((part) => part.startsWith('{') && !fieldOf(part));
  if (unknown) throw new InputError(`“${unknown}” is no field. Use ${PATTERN_FIELDS}, or * for any other text.`);
  if (!parts.some(fieldOf)) throw new InputError(`the pattern has no field. Use ${PATTERN_FIELDS}.`);
  if (parts.some((part, nth) => isWildcard(part) && isWildcard(parts[nth + 1] ?? '')))
    throw new InputError('two fields touch, so a name could be cut in several places. Put the text between them in.');
  return parts;
}

/** Each field runs up to the first place where the text that follows it stands. The last one runs to the name's end. */
function cellsInName(parts: readonly string[], name: string): SheetCells | null {
  const cells: SheetCells = {};
  const lowerName = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const lowerPart = (nth: number): string => parts[nth].replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  let start = 0;
  for (const [nth, part] of parts.entries()) {
    if (!isWildcard(part)) {
      if (!lowerName.startsWith(lowerPart(nth), start)) return null;
      start += part.length;
      continue;
    }
    const end = nth === parts.length - 1 ? name.length : lowerName.indexOf(lowerPart(nth + 1), start + 1);
    if (end <= start) return null;
    const field = fieldOf(part);
    if (field) cells[field] = name.slice(start, end);
    start = end;
  }
  return start === name.length ? cells : null;
}

/** The cells in each name under a pattern such as `{subject}_{time}`. They are null for a name that does not fit it. */
export function cellsInNames(pattern: string, names: readonly string[]): (SheetCells | null)[] {
  const parts = partsOf(pattern);
  return names.map((name) => cellsInName(parts, name));
}

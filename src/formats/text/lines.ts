import { LimitError, MAX_LINE_CHARACTERS, MAX_LINES } from '../io/limits.ts';

export interface Line {
  /** As an editor counts them. */
  readonly number: number;
  readonly text: string;
  /** For the first line: the comment above it, which is where NumPy and gnuplot keep a header. */
  readonly comment?: string;
}

/** Byte-order marks of joined files, zero-width spaces, direction marks and the end-of-file mark of DOS. */
export const INVISIBLE = new RegExp(`[\\ufeff\\u200b\\u200e\\u200f\\u2060${String.fromCharCode(0, 0x1a)}]`, 'g');
const COMMENT_OR_BLANK = /^[\s"]*(?:#(?![A-Z/]+[!?0]|N\/A|##)|%|\/\/)|^[\s",;|]*$/;

/** The lines that hold something, other than comments. */
export function splitLines(text: string): Line[] {
  const lines: Line[] = [];
  let comment: string | undefined;
  const ending = /\r{0,2}\n|\r|$/g;
  for (let start = 0, number = 1; start < text.length; number++) {
    ending.lastIndex = start;
    const match = ending.exec(text) ?? { index: text.length, 0: '' };
    if (number > MAX_LINES || match.index - start > MAX_LINE_CHARACTERS) {
      const [most, longest] = [MAX_LINES, MAX_LINE_CHARACTERS].map((limit) => limit.toLocaleString('en-US'));
      throw new LimitError(
        `it is too large: the limit for text is ${most} lines of ${longest} characters. Save it as NumPy.`,
      );
    }
    const line = text.slice(start, match.index).replace(INVISIBLE, '');
    if (!COMMENT_OR_BLANK.test(line))
      lines.push({ number, text: line, ...(lines.length === 0 && comment && { comment }) });
    else if (lines.length === 0 && /\w/.test(line)) comment = line.replace(/^[\s"#%/]+/, '');
    start = match.index + match[0].length;
  }
  return lines;
}

/** A space stands for any run of blanks. Quotes are dropped, and so are empty cells at the end of the line. */
export function splitCells(line: string, separator: string): string[] {
  const pieces = separator === ' ' ? line.trim().split(/[ \t]+/) : line.split(separator);
  const cells = (line.includes('"') ? rejoinQuoted(pieces, separator) : pieces).map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function rejoinQuoted(pieces: readonly string[], separator: string): string[] {
  const cells: string[] = [];
  let isOpen = false;
  for (const piece of pieces) {
    const bare = piece.replaceAll('"', '');
    if (isOpen) cells[cells.length - 1] += separator + bare;
    else cells.push(bare);
    const hasOddQuotes = (piece.length - bare.length) % 2 === 1;
    if (hasOddQuotes) isOpen = !isOpen && piece.trimStart().startsWith('"');
  }
  return cells;
}

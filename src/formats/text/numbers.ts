export type DecimalMark = '.' | ',';

/** A cell's value, or null if it is no number. */
export type NumberParser = (cell: string) => number | null;

const NOT_FINITE = /^[-+]?(?:nan|inf|infinity)$/i;
/** Spreadsheets can show −5 as (5) or 5-. */
const ACCOUNTS_MINUS = /^\((\d[^()]*)\)$|^(\d.*)-$/;
const LONGEST_NUMBER = 400;

/** Takes signs, exponents (Fortran's D too), and thousands set apart by the other mark, a space or an apostrophe. */
export function numberParser(mark: DecimalMark): NumberParser {
  const plain = new RegExp(`^[-+]?(?:\\d+(?:\\${mark}\\d*)?|\\${mark}\\d+)(?:[eE][-+]?\\d+)?$`);
  const grouped = new RegExp(
    `^[-+]?[1-9]\\d{0,2}([${mark === '.' ? ',' : '.'}\\s'’\\x92])\\d{3}(?:\\1\\d{3})*(?:\\${mark}\\d*)?$`,
  );
  const parsePlain = (text: string): number => Number(mark === '.' ? text : text.replace(',', '.'));
  return (cell) => {
    if (cell.length > LONGEST_NUMBER) return null;
    if (plain.test(cell)) return parsePlain(cell);
    if (NOT_FINITE.test(cell)) return /nan/i.test(cell) ? NaN : Infinity;
    // Word processors turn a minus into a dash, which is 0x96 in Windows code pages.
    const text = cell
      .normalize('NFKC')
      .replace(/[−–\x96]/g, '-')
      .replace(ACCOUNTS_MINUS, '-$1$2')
      .replace(/(?<=\d)[dD](?=[-+]\d)/, 'e');
    if (plain.test(text)) return parsePlain(text);
    const groupMark = grouped.exec(text)?.[1];
    return groupMark === undefined ? null : parsePlain(text.replaceAll(groupMark, ''));
  };
}

import { SaxesParser } from 'saxes';
import { formatBytes, LimitError } from '../io/limits.ts';
import { damaged, singleLine } from '../io/messages.ts';
import { listZip, unpack, type ZipEntry } from '../io/zip.ts';
import { decodeText } from '../text/encoding.ts';
import type { Line } from '../text/lines.ts';
import type { DecimalMark } from '../text/numbers.ts';
import { dateCellText, type Shown, shownBy } from './number-formats.ts';

export interface Sheet {
  readonly name: string;
  /** Its rows that hold something, with tabs between the cells. Cells that are numbers are written with this mark. */
  readonly lines: (mark: DecimalMark) => Line[];
}

/** A sheet of this much XML takes about ten seconds to read. */
const MOST_XML_BYTES = 128 * 2 ** 20;
const MOST_COLUMNS = 16_384;
/** Cells that a sheet skips count too, as each becomes an empty one. */
const MOST_CELLS = 2 ** 24;

interface Visitor {
  open?(name: string, attributes: Record<string, string>): void;
  /** With the text that the element holds directly. */
  close?(name: string, text: string): void;
}

/** What the cells of every sheet refer to. */
interface Workbook {
  readonly strings: readonly string[];
  /** What each style shows of a number. */
  readonly styles: readonly Shown[];
  countsFrom1904: boolean;
}

/**
 * Element names come without their prefix, which differs between writers. The parser expands no entity of a file's own.
 * The reading aids that Excel keeps for Japanese text are not shown in a cell, and are passed over.
 */
function visit(entry: ZipEntry | undefined, visitor: Visitor): void {
  if (!entry) return;
  const bytes = unpack(entry);
  if (bytes.length > MOST_XML_BYTES)
    throw new LimitError(
      `it is too large: the limit for a sheet is ${formatBytes(MOST_XML_BYTES)} unpacked. Save it as CSV.`,
    );
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let text = '';
  let isInReadingAid = false;
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    if (local(name) === 'rPh') isInReadingAid = true;
    visitor.open?.(local(name), attributes);
  });
  parser.on('text', (more) => (text += more));
  parser.on('closetag', ({ name }) => {
    if (!isInReadingAid) visitor.close?.(local(name), text);
    if (local(name) === 'rPh') isInReadingAid = false;
  });
  parser.write(decodeText(bytes)).close();
}

function sharedStrings(entry: ZipEntry | undefined): string[] {
  const strings: string[] = [];
  visit(entry, {
    open: (name) => name === 'si' && strings.push(''),
    close: (name, text) => name === 't' && (strings[strings.length - 1] += text),
  });
  return strings;
}

function cellStyles(entry: ZipEntry | undefined): Shown[] {
  const codes = new Map<string, string>();
  const styles: Shown[] = [];
  let isInCellStyles = false;
  visit(entry, {
    open(name, { numFmtId = '0', formatCode }) {
      if (name === 'cellXfs') isInCellStyles = true;
      if (name === 'numFmt' && !codes.has(numFmtId)) codes.set(numFmtId, formatCode?.slice(0, 255));
      if (name === 'xf' && isInCellStyles) styles.push(shownBy(Number(numFmtId), codes.get(numFmtId)));
    },
    close(name) {
      if (name === 'cellXfs') isInCellStyles = false;
    },
  });
  return styles;
}

/** A cell as text, from the type and the style that it has. */
function cellText(
  stored: string,
  { t = 'n', s = '0' }: Record<string, string>,
  workbook: Workbook,
  mark: DecimalMark,
): string {
  if (t === 's') return workbook.strings[Number(stored)] ?? '';
  if (t === 'b') return String(stored === '1');
  if (t !== 'n' || stored === '') return stored;
  const shown = workbook.styles[Number(s)] ?? 'number';
  return shown === 'number' ? stored.replace('.', mark) : dateCellText(Number(stored), shown, workbook.countsFrom1904);
}

/** From zero, for a reference such as AB12. */
function columnOf(reference: string): number {
  return [...reference.replace(/\d+$/, '')].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) - 1;
}

function linesOf(entry: ZipEntry | undefined, workbook: Workbook, mark: DecimalMark): Line[] {
  const lines: Line[] = [];
  let cells: string[] = [];
  let number = 0;
  let column = -1;
  let cellCount = 0;
  let cell: Record<string, string> = {};
  visit(entry, {
    open(name, attributes) {
      if (name === 'row') {
        number = Number(attributes.r) || number + 1;
        column = -1;
        cells = [];
      }
      if (name !== 'c') return;
      cell = attributes;
      column = cell.r ? columnOf(cell.r) : column + 1;
      if (!(column >= 0 && column < MOST_COLUMNS)) throw damaged('a cell lies outside its sheet');
    },
    close(name, text) {
      if (name === 'v' || name === 't') {
        const value = cellText(text, cell, workbook, mark);
        cells[column] = (cells[column] ?? '') + singleLine(value.slice(0, 500)).replaceAll('"', '');
      }
      if (name !== 'row' || !cells.some(Boolean)) return;
      if ((cellCount += cells.length) > MOST_CELLS)
        throw new LimitError(
          `it is too large: the limit for a sheet is ${MOST_CELLS.toLocaleString('en-US')} cells. Save it as NumPy.`,
        );
      lines.push({ number, text: Array.from(cells, (own) => own ?? '').join('\t') });
    },
  });
  return lines;
}

/** The sheets of an Office Open XML workbook, in its order. A formula gives the value that was saved with it. */
export function sheetsOf(bytes: Uint8Array): Sheet[] {
  const entries = new Map(listZip(bytes).map((entry) => [entry.name, entry]));
  const targets = new Map<string, string>();
  visit(entries.get('xl/_rels/workbook.xml.rels'), {
    open: (_, { Id, Target = '' }) => targets.set(Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`),
  });
  const workbook = {
    strings: sharedStrings(entries.get('xl/sharedStrings.xml')),
    styles: cellStyles(entries.get('xl/styles.xml')),
    countsFrom1904: false,
  };
  const sheets: Sheet[] = [];
  const seen = new Set<string>();
  visit(entries.get('xl/workbook.xml'), {
    open(name, attributes) {
      if (name === 'workbookPr') workbook.countsFrom1904 = ['1', 'true'].includes(attributes.date1904);
      const target = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (name !== 'sheet' || !target || seen.has(target)) return;
      seen.add(target);
      sheets.push({ name: attributes.name ?? '', lines: (mark) => linesOf(entries.get(target), workbook, mark) });
    },
  });
  return sheets;
}

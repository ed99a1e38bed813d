import { SaxesParser } from 'saxes';
import { formatBytes, LimitError } from '../io/limits.ts';
import { damaged, singleLine } from '../io/messages.ts';
import { listZip, unpack, type ZipEntry } from '../io/zip.ts';
import { decodeText } from '../text/encoding.ts';
import type { Line } from '../text/lines.ts';

export interface Sheet {
  readonly name: string;
  /** Its rows that hold something, with tabs between the cells. */
  readonly lines: () => Line[];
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

/** Element names come without their prefix, which differs between writers. The parser expands no entity of a file's own. */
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
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    visitor.open?.(local(name), attributes);
  });
  parser.on('text', (more) => (text += more));
  parser.on('closetag', ({ name }) => visitor.close?.(local(name), text));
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

/** From zero, for a reference such as AB12. */
function columnOf(reference: string): number {
  return [...reference.replace(/\d+$/, '')].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) - 1;
}

function linesOf(entry: ZipEntry | undefined, strings: readonly string[]): Line[] {
  const lines: Line[] = [];
  let cells: string[] = [];
  let number = 0;
  let column = -1;
  let cellCount = 0;
  let type = '';
  visit(entry, {
    open(name, { r, t = 'n' }) {
      if (name === 'row') [number, column, cells] = [Number(r) || number + 1, -1, []];
      if (name === 'c') [column, type] = [r ? columnOf(r) : column + 1, t];
      if (name === 'c' && !(column >= 0 && column < MOST_COLUMNS)) throw damaged('a cell lies outside its sheet');
    },
    close(name, text) {
      if (name === 'v' || name === 't') {
        const value = type === 's' ? (strings[Number(text)] ?? '') : type === 'b' ? String(text === '1') : text;
        cells[column] = (cells[column] ?? '') + singleLine(value.slice(0, 500)).replaceAll('"', '');
      }
      if (name !== 'row' || !cells.some(Boolean)) return;
      if ((cellCount += cells.length) > MOST_CELLS)
        throw new LimitError(
          `it is too large: the limit for a sheet is ${MOST_CELLS.toLocaleString('en-US')} cells. Save it as NumPy.`,
        );
      lines.push({ number, text: Array.from(cells, (cell) => cell ?? '').join('\t') });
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
  const strings = sharedStrings(entries.get('xl/sharedStrings.xml'));
  const sheets: Sheet[] = [];
  const seen = new Set<string>();
  visit(entries.get('xl/workbook.xml'), {
    open(name, attributes) {
      const target = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (name !== 'sheet' || !target || seen.has(target)) return;
      seen.add(target);
      sheets.push({ name: attributes.name ?? '', lines: () => linesOf(entries.get(target), strings) });
    },
  });
  return sheets;
}

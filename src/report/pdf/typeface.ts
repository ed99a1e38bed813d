import { create, type Font } from 'fontkit';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { shorten, type XY } from '../../core/display/drawing.ts';
import { runsOf, type Run } from './direction.ts';

const FILES = { regular: 'DejaVuSans', bold: 'DejaVuSans-Bold', mono: 'DejaVuSansMono' } as const;
type Face = keyof typeof FILES;

export interface TextStyle {
  readonly size: number;
  readonly face?: Face;
  readonly colour?: string;
}
export type Anchor = 'start' | 'middle' | 'end';

export const INK = '#1a1a1a';
const STAND_IN = '\uFFFD';

export const fontPath = (face: Face): string =>
  createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${FILES[face]}.ttf`);

/** One line's worth: no controls, nothing invisible that could reorder it, and no endless pile of accents. */
export function printable(text: string): string {
  return text
    .replace(/\t/g, '    ')
    .replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ')
    .replace(/(?!\u200C)\p{Default_Ignorable_Code_Point}/gu, '')
    .replace(/([\p{M}\u200C]{6})[\p{M}\u200C]+/gu, '$1')
    .normalize('NFC');
}

/** Measures, wraps and draws a document's text, and remembers the characters that its font lacks. */
export class Typeface {
  readonly missing = new Set<string>();
  readonly #document: PDFKit.PDFDocument;
  readonly #fonts = {} as Record<Face, Font>;

  constructor(document: PDFKit.PDFDocument) {
    this.#document = document;
    for (const face of Object.keys(FILES) as Face[]) {
      const bytes = readFileSync(fontPath(face));
      this.#fonts[face] = create(bytes) as Font;
      document.registerFont(face, bytes);
    }
  }

  #lacking(text: string, face: Face): string[] {
    const unusual = text.match(/[^ -~]/gu) ?? [];
    return unusual.filter((letter) => !this.#fonts[face].hasGlyphForCodePoint(letter.codePointAt(0) ?? 0));
  }

  /** Chooses the font, and gives the text as it can be drawn. The regular face has the most characters. */
  #select(text: string, { size, face = 'regular' }: TextStyle): Run[] {
    const lacking = new Set(this.#lacking(text, 'regular'));
    const drawn = lacking.size > 0 ? [...text].map((one) => (lacking.has(one) ? STAND_IN : one)).join('') : text;
    this.#document.font(this.#lacking(drawn, face).length > 0 ? 'regular' : face, size);
    return runsOf(drawn);
  }

  /** Given a list of features, PDFKit shapes a run whole, and not word by word from the left. */
  #runWidth({ text, rightToLeft }: Run): number {
    return this.#document.widthOfString(text, rightToLeft ? { features: [] } : {});
  }

  width(text: string, style: TextStyle): number {
    return this.#select(printable(text), style).reduce((sum, run) => sum + this.#runWidth(run), 0);
  }

  /** Cut short with an ellipsis if it is wider than `width`. */
  fitted(text: string, width: number, style: TextStyle): string {
    return shorten(printable(text), (candidate) => this.width(candidate, style) <= width);
  }

  /** Draws one line. `y` is its baseline. */
  draw(line: string, [x, y]: XY, style: TextStyle, anchor: Anchor = 'start'): void {
    const text = printable(line);
    const lacking = this.#lacking(text, 'regular');
    for (const letter of lacking) this.missing.add(letter);
    let left = anchor === 'start' ? x : x - this.width(text, style) / (anchor === 'end' ? 1 : 2);
    this.#document.fillColor(style.colour ?? INK);
    // What could not be drawn can still be searched for and copied.
    if (lacking.length > 0) this.#document.markContent('Span', { actual: text.replace(/\p{Cs}/gu, STAND_IN) });
    for (const run of this.#select(text, style)) {
      const features = run.rightToLeft ? [] : undefined;
      this.#document.text(run.text, left, y, { lineBreak: false, baseline: 'alphabetic', features });
      left += this.#runWidth(run);
    }
    if (lacking.length > 0) this.#document.endMarkedContent();
  }

  /** Keeps the text's own line breaks and indents. A word is broken only if no line could hold it. */
  wrap(text: string, width: number, style: TextStyle): string[] {
    const lines: string[] = [];
    const space = this.width(' ', style);
    for (const paragraph of text.split(/\r\n|[\n\r\u2028\u2029]/)) {
      let line = '';
      let used = 0;
      const place = (piece: string, pieceWidth: number): void => {
        if (used + pieceWidth > width + 0.01 && line) {
          if (line.trim()) lines.push(line.trimEnd());
          [line, used] = ['', 0];
        }
        line += piece;
        used += pieceWidth;
      };
      // A size such as 9 × 1101 and a number with its unit stay together.
      for (const word of printable(paragraph).split(/(?<!×) (?![×%]|(?:mm|nm|px|µg|T\/m)\b)/)) {
        const wordWidth = word.length > width ? Infinity : this.width(word, style);
        if (wordWidth <= width + 0.01) place(word, wordWidth);
        else for (const letter of word.match(/\P{M}\p{M}*|\p{M}+/gu) ?? []) place(letter, this.width(letter, style));
        line += ' ';
        used += space;
      }
      lines.push(line.trimEnd());
    }
    return lines;
  }
}

const SCRIPTS = 'Han Hiragana Katakana Hangul Thai Devanagari Bengali Tamil Telugu Ethiopic Khmer Myanmar'.split(' ');

export function fontWarning(missing: readonly string[]): string {
  const text = missing.join('');
  const scripts = SCRIPTS.filter((script) => new RegExp(`\\p{Script=${script}}`, 'u').test(text));
  const codes = missing
    .slice(0, 3)
    .map((one) => `U+${one.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`);
  const which = scripts.length > 0 ? scripts.join(', ') : codes.join(', ') + (missing.length > 3 ? ', …' : '');
  const count = missing.length === 1 ? 'one character' : `${missing.length} characters`;
  return `The font lacks ${count} (${which}), printed as ${STAND_IN}. To have them shown, write them in Latin, Greek or Cyrillic letters.`;
}

import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import type { ReportOptions } from '../../core/study/report-options.ts';
import { APP_VERSION } from '../../core/version.ts';
import { fontPath, printable, Typeface, type TextStyle } from './typeface.ts';

export interface Cover extends Pick<ReportOptions, 'title' | 'author' | 'paper'> {
  readonly createdAt: Date;
  /** On every page. */
  readonly footer: string;
}

export const MUTED = '#595959';
export const RULE = '#b5b5b5';
export const BODY: TextStyle = { size: 9 };
export const SMALL: TextStyle = { size: 7.5, colour: MUTED };

const MARGIN = { side: 50, top: 56, bottom: 56 };

export const leadingOf = ({ size }: TextStyle): number => 1.42 * size;

/** Something that stays on one page with whatever comes after it, as a heading does. */
interface Lead {
  readonly height: number;
  readonly draw: () => void;
}

/** A PDF that is filled from the top of its first page down. */
export class Sheet {
  readonly document: PDFKit.PDFDocument;
  readonly type: Typeface;
  readonly left = MARGIN.side;
  readonly width: number;
  /** The height that one page has for content. */
  readonly height: number;
  /** Where the next thing goes. */
  y = MARGIN.top;
  readonly #cover: Cover;
  #leads: Lead[] = [];

  constructor(cover: Cover) {
    const { title, author, paper, createdAt } = cover;
    const info = { Title: printable(title), Creator: `ZeroPhase ${APP_VERSION}`, CreationDate: createdAt };
    this.#cover = cover;
    this.document = new PDFDocument({
      size: paper.toUpperCase(),
      margin: 0,
      font: fontPath('regular'),
      bufferPages: true,
      displayTitle: true,
      lang: 'en',
      info: author.trim() ? { ...info, Author: printable(author) } : info,
    });
    this.type = new Typeface(this.document);
    this.width = this.document.page.width - 2 * MARGIN.side;
    this.height = this.document.page.height - MARGIN.top - MARGIN.bottom;
  }

  /** What is left of this page, after the headings that are waiting. */
  get room(): number {
    return MARGIN.top + this.height - this.y - this.#leads.reduce((sum, { height }) => sum + height, 0);
  }

  /** Space between two things, of which the top of a page needs none. */
  skip(height: number): void {
    if (this.y > MARGIN.top) this.y += height;
  }

  keepWithNext(lead: Lead): void {
    this.#leads.push(lead);
  }

  /** Turns the page unless `height` fits, and says whether it did. */
  reserve(height: number): boolean {
    const turns = height > this.room && this.y > MARGIN.top;
    if (turns) {
      this.document.addPage();
      this.y = MARGIN.top;
    }
    for (const { draw } of this.#leads.splice(0)) draw();
    return turns;
  }

  rule(colour = RULE, width = 0.4, length = this.width): void {
    const { document, left, y } = this;
    document.moveTo(left, y).lineTo(left + length, y);
    document.lineWidth(width).stroke(colour);
  }

  /** Lines that run on over pages, but never leave one of their own alone on a page. `before` draws behind each. */
  lines(lines: readonly string[], style: TextStyle, indent = 0, before?: (nth: number) => void): void {
    const leading = leadingOf(style);
    lines.forEach((line, nth) => {
      const rest = lines.length - nth;
      const together = nth === 0 ? (rest === 3 ? 3 : Math.min(2, rest)) : rest === 2 ? 2 : 1;
      this.reserve(together * leading);
      if (!line && !before && this.y === MARGIN.top) return;
      before?.(nth);
      this.type.draw(line, [this.left + indent, this.y + style.size], style);
      this.y += leading;
    });
  }

  paragraph(text: string, style: TextStyle): void {
    this.lines(this.type.wrap(text, this.width, style), style);
  }

  /** Adds each page's running title, footer and number. */
  async finish(): Promise<Uint8Array> {
    const { document, type, left, width } = this;
    const { count } = document.bufferedPageRange();
    const title = type.fitted(this.#cover.title, width, SMALL);
    const bottom = document.page.height - 32;
    for (let page = 0; page < count; page++) {
      document.switchToPage(page);
      if (page > 0) type.draw(title, [left, 36], SMALL);
      this.y = bottom - 11;
      this.rule();
      type.draw(this.#cover.footer, [left, bottom], SMALL);
      type.draw(`Page ${page + 1} of ${count}`, [left + width, bottom], SMALL, 'end');
    }
    document.end();
    return new Uint8Array(await buffer(document));
  }
}

import type { Fact } from '../blocks.ts';
import { BODY, leadingOf, MUTED, SMALL, type Sheet } from './sheet.ts';
import { INK, printable, type TextStyle } from './typeface.ts';

const HEADINGS: Readonly<Record<1 | 2, TextStyle>> = { 1: { size: 12, face: 'bold' }, 2: { size: 9.5, face: 'bold' } };
const FACT: TextStyle = { size: 8.5 };
const FINDING: TextStyle = { size: 9.5, face: 'bold' };
const FACT_LABEL_WIDTH = 112;
const CODE: TextStyle = { size: 7.5, face: 'mono' };
const PADDING = 6;

export function drawTitle(sheet: Sheet, text: string, byline: string): void {
  sheet.paragraph(text, { size: text.length > 80 ? 13 : 17, face: 'bold' });
  sheet.paragraph(byline, { ...BODY, colour: MUTED });
  sheet.y += 5;
  sheet.rule(INK, 1);
}

/** `bookmark` is called on the page where the heading lands. */
export function drawHeading(sheet: Sheet, level: 1 | 2, text: string, bookmark: (title: string) => void): void {
  const style = HEADINGS[level];
  const lines = sheet.type.wrap(text, sheet.width, style);
  const [above, below] = level === 1 ? [8, 6] : [3, 3];
  sheet.keepWithNext({
    height: above + lines.length * leadingOf(style) + below,
    draw() {
      sheet.skip(above);
      bookmark(printable(text));
      sheet.lines(lines, style);
      if (level === 1) sheet.rule();
      sheet.y += below;
    },
  });
}

export function drawFacts(sheet: Sheet, facts: readonly Fact[]): void {
  const labelStyle = { ...FACT, colour: MUTED };
  const rows = facts.map(([label, value]) => ({
    labels: sheet.type.wrap(label, FACT_LABEL_WIDTH - 8, labelStyle),
    values: sheet.type.wrap(value, sheet.width - FACT_LABEL_WIDTH, FACT),
  }));
  const count = rows.reduce((sum, { labels, values }) => sum + Math.max(labels.length, values.length), 0);
  sheet.reserve(Math.min(10, count) * (leadingOf(FACT) + 1));
  for (const { labels, values } of rows) {
    while (values.length < labels.length) values.push('');
    sheet.lines(values, FACT, FACT_LABEL_WIDTH, (nth) => {
      sheet.type.draw(labels[nth] ?? '', [sheet.left, sheet.y + FACT.size], labelStyle);
    });
    sheet.y += 1;
  }
}

/** Lines on a tint, which is drawn in strips so that it runs on over pages. */
function drawTinted(sheet: Sheet, lines: readonly TintedLine[], tint: string, edge: string): void {
  const { document, left, width } = sheet;
  const strip = (height: number): void => {
    // The overlap keeps viewers from showing seams.
    document.rect(left, sheet.y, width, height + 0.6).fill(tint);
    document.rect(left, sheet.y, 2, height + 0.6).fill(edge);
  };
  const pad = (): void => {
    strip(PADDING - 2);
    sheet.y += PADDING - 2;
  };
  sheet.reserve(2 * PADDING + lines.slice(0, 8).reduce((sum, { style }) => sum + leadingOf(style), 0));
  pad();
  for (const { text, style, indent, bullet } of lines) {
    sheet.lines([text], style, 2 + PADDING + indent, () => {
      strip(leadingOf(style));
      if (bullet) document.circle(left + PADDING + 4, sheet.y + 0.68 * style.size, 1.2).fill(INK);
    });
  }
  pad();
}

interface TintedLine {
  readonly text: string;
  readonly style: TextStyle;
  readonly indent: number;
  readonly bullet?: boolean;
}

export function drawFinding(sheet: Sheet, text: string): void {
  const lines = sheet.type.wrap(text, sheet.width - 2 * PADDING - 2, FINDING);
  drawTinted(
    sheet,
    lines.map((line) => ({ text: line, style: FINDING, indent: 0 })),
    '#eaf3fa',
    '#0072b2',
  );
}

export function drawWarnings(sheet: Sheet, title: string, items: readonly string[]): void {
  const lines = items.flatMap((item) =>
    sheet.type
      .wrap(item, sheet.width - 2 * PADDING - 12, FACT)
      .map((text, nth) => ({ text, style: FACT, indent: 9, bullet: nth === 0 })),
  );
  drawTinted(sheet, [{ text: title, style: { ...FACT, face: 'bold' }, indent: 0 }, ...lines], '#fff6e0', '#c98400');
}

/** A long command goes on after a backslash, so that it can be copied whole. */
export function drawCommands(sheet: Sheet, note: string, commands: readonly (readonly string[])[]): void {
  const above = note ? sheet.type.wrap(note, sheet.width, SMALL) : [];
  sheet.keepWithNext({
    height: above.length * leadingOf(SMALL) + 2,
    draw() {
      sheet.lines(above, SMALL);
      sheet.y += 2;
    },
  });
  const width = sheet.width - 2 * PADDING - 26;
  const lines = commands.flatMap((pieces) => {
    const joined: string[] = [];
    for (const piece of pieces) {
      const longer = `${joined.at(-1)} ${piece}`;
      if (joined.length > 0 && sheet.type.width(longer, CODE) <= width) joined[joined.length - 1] = longer;
      else joined.push(piece);
    }
    return joined.flatMap((line, nth) =>
      sheet.type
        .wrap(nth < joined.length - 1 ? `${line} \\` : line, width + 10, CODE)
        .map((text) => ({ text, style: CODE, indent: nth > 0 ? 12 : 0 })),
    );
  });
  drawTinted(sheet, lines, '#f3f3f3', '#b5b5b5');
}

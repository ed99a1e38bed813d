import type { Frame, Shape, Size } from '../../core/display/drawing.ts';
import { layOutPlot, plotLegendHeight } from '../../core/display/plot.ts';
import { figureGrid, LINE_PT, sharesColourBar } from '../../core/figure/grid.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { labelsNowhere, markShapes } from '../pdf/marks.ts';
import { colourBarShapes, legendShapes, letter, LETTER_SIZE_PT, text, TEXT_SIZE_PT } from '../pdf/panel-parts.ts';
import { barLabels, picturePng } from '../pdf/picture.ts';
import type { Typeface } from '../pdf/typeface.ts';
import type { FigureContent } from './content.ts';

const STYLE = { size: TEXT_SIZE_PT };
const LETTER_WIDTH_PT = LETTER_SIZE_PT + 2;

export interface FigureLayout extends Size {
  readonly shapes: readonly Shape[];
  /** The labels that no panel had room for. */
  readonly labelsLeftOut: readonly string[];
  /** Where it differs from what was asked, in sentences. */
  readonly notices: readonly string[];
}

/** A title on one line, or else on two that part at a space or a hyphen. The second has the letter's place too. */
function titleLines(type: Typeface, title: string, width: number, indent: number): string[] {
  const fits = (line: string): boolean => type.width(line, STYLE) <= width - indent;
  if (fits(title)) return [title];
  const breaks = [...title.matchAll(/, | |-(?=\p{L})/gu)].map((match) => match.index + match[0].length);
  const end = breaks.findLast((index) => fits(title.slice(0, index).trimEnd())) ?? 0;
  return [title.slice(0, end).trimEnd(), type.fitted(title.slice(end), width, STYLE)];
}

function titleShapes(type: Typeface, title: string, { x, y, width }: Frame, indent: number): Shape[] {
  return titleLines(type, title, width, indent).flatMap((line, nth) =>
    line ? text(type.fitted(line, width, STYLE), [nth === 0 ? x + indent : x, y + (nth + 1) * LINE_PT], 'start') : [],
  );
}

/** The figure as shapes. */
export function layOutFigure(
  type: Typeface,
  { panes, plot, smooth }: FigureContent,
  options: FigureOptions,
): FigureLayout {
  const indent = options.hasLetters ? LETTER_WIDTH_PT : 0;
  const widths = figureGrid(options, panes).cells.map(({ title }) => title.width);
  const lineCount = Math.max(1, ...panes.map(({ title }, nth) => titleLines(type, title, widths[nth], indent).length));
  const grid = figureGrid(options, panes, lineCount);
  // The patient's sides are given once for each plane.
  const marks = panes.map((pane, nth) =>
    markShapes(type, pane, grid.cells[nth].image, { showsSides: nth < (options.views?.length ?? 1) }),
  );
  const shapes = panes.flatMap((pane, nth): Shape[] => {
    const { title, image, colourBar } = grid.cells[nth];
    return [
      ...(options.hasLetters ? [letter(nth, [title.x, title.y + LINE_PT])] : []),
      ...titleShapes(type, pane.title, title, indent),
      { kind: 'picture', ...image, png: picturePng(pane, image, smooth, options.dpi) },
      ...marks[nth].shapes,
      ...(colourBar ? colourBarShapes(type, pane, barLabels(pane), colourBar) : []),
    ];
  });
  const sharing = sharesColourBar(options, panes) ? panes.filter(({ kind }) => kind === 'tracer') : [];
  shapes.push(...legendShapes(type, panes, sharing, grid.scale, grid.legend));

  const { x, y, width, height } = grid.plot;
  const added = plot ? plotLegendHeight(plot, width) : 0;
  if (plot) shapes.push({ kind: 'group', at: [x, y], shapes: layOutPlot(plot, { width, height: height + added }) });
  if (plot && options.hasLetters && panes.length > 0) shapes.push(letter(panes.length, [x, y + LETTER_SIZE_PT]));
  const isNarrowed = grid.columns < Math.min(options.columns ?? 0, panes.length);
  return {
    width: grid.width,
    height: grid.height + added,
    shapes,
    labelsLeftOut: labelsNowhere(marks),
    notices: isNarrowed ? [`Only ${grid.columns} images fit in a row at this width.`] : [],
  };
}

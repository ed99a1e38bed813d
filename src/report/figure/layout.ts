import type { Shape, Size } from '../../core/display/drawing.ts';
import { layOutPlot } from '../../core/display/plot.ts';
import {
  extentOf,
  figureGrid,
  GAP_PT,
  MARGIN_PT,
  MIN_CELL_WIDTH_PT,
  MIN_IMAGE_PT,
  TITLE_HEIGHT_PT,
} from '../../core/study/figure-grid.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { markShapes } from '../pdf/marks.ts';
import {
  letter,
  LETTER_SIZE_PT,
  ownBar,
  scaleBarShapes,
  sharedBar,
  sideShapes,
  text,
  TEXT_SIZE_PT,
} from '../pdf/panel-parts.ts';
import { picturePng } from '../pdf/picture.ts';
import type { Typeface } from '../pdf/typeface.ts';
import type { FigureContent } from './content.ts';

export interface FigureLayout extends Size {
  readonly shapes: readonly Shape[];
  readonly labelsLeftOut: number;
}

/** The figure as shapes. */
export function layOutFigure(
  type: Typeface,
  { panes, plot, smooth }: FigureContent,
  options: FigureOptions,
): FigureLayout {
  const grid = figureGrid(options, panes);
  const { width, height, columns, cellWidth, scale, left, columnPitch, rowPitch } = grid;
  let labelsLeftOut = 0;
  const shapes = panes.flatMap((pane, nth): Shape[] => {
    const x = left + (nth % columns) * columnPitch;
    const top = MARGIN_PT + Math.floor(nth / columns) * rowPitch;
    const extent = extentOf(pane.plane);
    const frame = {
      x,
      y: top + TITLE_HEIGHT_PT,
      width: Math.max(MIN_IMAGE_PT, scale * extent.width),
      height: Math.max(MIN_IMAGE_PT, scale * extent.height),
    };
    const indent = options.hasLetters ? LETTER_SIZE_PT + 1 : 0;
    const marks = markShapes(type, pane, frame);
    labelsLeftOut += marks.leftOut;
    return [
      ...(options.hasLetters ? [letter(nth, [x, top + LETTER_SIZE_PT])] : []),
      text(
        type.fitted(pane.title, columnPitch - GAP_PT - indent, { size: TEXT_SIZE_PT }),
        [x + indent, top + LETTER_SIZE_PT],
        'start',
      ),
      { kind: 'picture', ...frame, png: picturePng(pane, frame, smooth, options.dpi) },
      ...marks.shapes,
      ...scaleBarShapes(type, pane, frame),
      ...sideShapes(type, pane, frame),
      ...(!grid.sharedBar || pane.isResidual
        ? ownBar(type, pane, {
            ...frame,
            y: frame.y + frame.height + 3,
            width: Math.max(frame.width, Math.min(cellWidth, MIN_CELL_WIDTH_PT)),
          })
        : []),
    ];
  });
  const shared = panes.find(({ isResidual }) => !isResidual);
  if (shared && grid.sharedBar) shapes.push(...sharedBar(shared, grid.sharedBar));
  if (plot) {
    const { x, y, ...size } = grid.plot;
    shapes.push({ kind: 'group', at: [x, y], shapes: layOutPlot(plot, size) });
    if (options.hasLetters && panes.length > 0) shapes.push(letter(panes.length, [x, y + LETTER_SIZE_PT]));
  }
  return { width, height, shapes, labelsLeftOut };
}

import { max } from 'd3-array';
import type { Shape, Size } from '../../core/display/drawing.ts';
import { scaleBar } from '../../core/display/scale-bar.ts';
import { unitOf } from '../../core/image/image.ts';
import { extentOf, SHARED_BAR_WIDTH_PT } from '../../core/study/figure-grid.ts';
import type { PaneGrid } from '../blocks.ts';
import { markShapes } from './marks.ts';
import { sharedBar, text, TEXT_SIZE_PT } from './panel-parts.ts';
import { picturePng } from './picture.ts';
import { drawShapes } from './shapes.ts';
import { leadingOf, MUTED, type Sheet, SMALL } from './sheet.ts';
import { INK, type Typeface } from './typeface.ts';

const GAP_PT = 2;
const LINE_PT = TEXT_SIZE_PT + 2;
const HEAD_PT = LINE_PT + 3;
const FOOT_PT = LINE_PT + 2;
const STYLE = { size: TEXT_SIZE_PT };
/** The rows' labels take at most this share of the width. */
const LABEL_SHARE = 0.18;
/** In a report, the grid takes at most this share of a page. */
const PAGE_SHARE = 0.36;
const LEAST_ROW_PT = 22;
/** In a smaller image, marks and their names would hide the tracer. */
const LEAST_MARKED_PT = 60;

/** The grid within a width, and within a height unless its rows would then be too small. One scale bar stands under it. */
export function layOutPaneGrid(
  type: Typeface,
  grid: PaneGrid,
  room: Size,
  dpi?: number,
): { shapes: Shape[]; height: number; labelsLeftOut: number } {
  const { rows, columns, smooth } = grid;
  const panes = rows.flatMap((row) => row.panes).filter((pane) => pane !== null);
  const widest = max(panes, ({ plane }) => extentOf(plane).width) ?? 1;
  const tallest = max(panes, ({ plane }) => extentOf(plane).height) ?? 1;
  const longestLabel =
    max(
      rows.flatMap(({ label }) => label),
      (line) => type.width(line, STYLE),
    ) ?? 0;
  const labelWidth = Math.min(longestLabel + 1, LABEL_SHARE * room.width);
  const imagesWidth = room.width - labelWidth - 2 * GAP_PT - SHARED_BAR_WIDTH_PT;
  const rowRoom = Math.max(LEAST_ROW_PT, (room.height - HEAD_PT - FOOT_PT) / rows.length - GAP_PT);
  const scale = Math.min((imagesWidth / columns.length - GAP_PT) / widest, rowRoom / tallest);
  const cell = { width: scale * widest, height: scale * tallest };
  const columnPitch = Math.min(
    imagesWidth / columns.length,
    Math.max(cell.width, ...columns.map((heading) => type.width(heading, STYLE))) + GAP_PT,
  );
  const rowPitch = Math.max(cell.height, ...rows.map(({ label }) => label.length * LINE_PT)) + GAP_PT;
  const left = labelWidth + 2 * GAP_PT + (imagesWidth - columns.length * columnPitch) / 2;
  const foot = HEAD_PT + rows.length * rowPitch;
  const middleOf = (column: number): number => left + (column + 0.5) * columnPitch - GAP_PT / 2;

  let labelsLeftOut = 0;
  const rowShapes = rows.flatMap(({ label, panes: own }, row) => {
    const middle = HEAD_PT + (row + 0.5) * rowPitch - GAP_PT / 2;
    const labels = label.map((line, nth) =>
      text(
        type.fitted(line, labelWidth, STYLE),
        [left - 2 * GAP_PT, middle + (nth - (label.length - 1) / 2) * LINE_PT + 2.5],
        'end',
        nth === 0 ? INK : MUTED,
      ),
    );
    const pictures = own.flatMap((pane, column): Shape[] => {
      if (!pane) return [text('–', [middleOf(column), middle + 2.5], 'middle', MUTED)];
      const size = { width: scale * extentOf(pane.plane).width, height: scale * extentOf(pane.plane).height };
      const frame = { ...size, x: middleOf(column) - size.width / 2, y: middle - size.height / 2 };
      const hasRoom = Math.max(size.width, size.height) >= LEAST_MARKED_PT;
      const marks = hasRoom ? markShapes(type, pane, frame) : { shapes: [], leftOut: pane.marks.length };
      labelsLeftOut += marks.leftOut;
      return [{ kind: 'picture', ...frame, png: picturePng(pane, frame, smooth, dpi) }, ...marks.shapes];
    });
    return [...labels, ...pictures];
  });
  const headings = columns.map((heading, column) =>
    text(type.fitted(heading, columnPitch, STYLE), [middleOf(column), HEAD_PT - 3], 'middle'),
  );
  const bar = scaleBar(widest / 2, unitOf(panes[0].plane));
  const barStart = middleOf(0) - cell.width / 2;
  const shapes: Shape[] = [
    ...headings,
    ...rowShapes,
    { kind: 'box', x: barStart, y: foot + 3, width: scale * bar.length, height: 1.6, colour: INK },
    text(bar.label, [barStart + scale * bar.length + 3, foot + 6.5], 'start'),
    ...sharedBar(panes[0], {
      x: left + columns.length * columnPitch + GAP_PT,
      y: HEAD_PT,
      width: 0,
      height: Math.min(120, foot - HEAD_PT - GAP_PT),
    }),
  ];
  return { shapes, height: foot + FOOT_PT, labelsLeftOut };
}

/** On one page with its caption. */
export function drawPaneGrid(sheet: Sheet, grid: PaneGrid): void {
  const lines = sheet.type.wrap(grid.caption, sheet.width, SMALL);
  const { shapes, height } = layOutPaneGrid(sheet.type, grid, {
    width: sheet.width,
    height: PAGE_SHARE * sheet.height,
  });
  sheet.reserve(height + lines.length * leadingOf(SMALL));
  drawShapes(sheet, [{ kind: 'group', at: [sheet.left, sheet.y], shapes }]);
  sheet.y += height;
  sheet.lines(lines, SMALL);
}

import { greatest, max, range } from 'd3-array';
import type { Frame, Shape, Size } from '../../core/display/drawing.ts';
import { drawnExtents, legendHeightOf, LINE_PT } from '../../core/figure/grid.ts';
import type { Pane, PaneGrid } from '../blocks.ts';
import { labelsNowhere, markShapes, type MarkShapes } from './marks.ts';
import { legendShapes, text, TEXT_SIZE_PT } from './panel-parts.ts';
import { picturePng } from './picture.ts';
import { drawShapes } from './shapes.ts';
import { leadingOf, MUTED, type Sheet, SMALL } from './sheet.ts';
import { INK, type Typeface } from './typeface.ts';

const GAP_PT = 2;
const HEAD_PT = LINE_PT + 3;
/** The rows of a grid may be set in blocks side by side, this far apart. */
const BLOCK_GAP_PT = 6;
const STYLE = { size: TEXT_SIZE_PT };
/** The rows' labels take at most this share of a block's width. */
const LABEL_SHARE = 0.25;
/** In a report, the grid takes at most this share of a page. */
const PAGE_SHARE = 0.36;
const LEAST_ROW_PT = 22;
/** In a smaller image, marks would hide the tracer. */
const LEAST_MARKED_PT = 60;

/** How the rows are set. */
interface Blocks {
  readonly count: number;
  readonly rowsInEach: number;
  /** The rows' labels read from the bottom to the top, which leaves the images more of the width. */
  readonly isUpright: boolean;
  readonly labelWidth: number;
  /** Points for each unit of the images' extent. */
  readonly scale: number;
  readonly columnPitch: number;
  readonly rowPitch: number;
  /** The share of their width that the images take. */
  readonly filledWidth: number;
}

/** The rows are set for `height`. Where they then leave width empty, they grow up to `mostHeight`. */
interface Room extends Size {
  readonly mostHeight?: number;
}

/** Of all the ways to set the rows, the one that best fills the width with large images, and whose labels can be read. */
function blocksOf(type: Typeface, { rows, columns }: PaneGrid, largest: Size, room: Room): Blocks {
  const longest = (texts: readonly string[]): number => (max(texts, (each) => type.width(each, STYLE)) ?? 0) + 1;
  const labelLength = longest(rows.flatMap(({ label }) => label));
  const labelThickness = LINE_PT * (max(rows, ({ label }) => label.length) ?? 1);
  const headingWidth = longest(columns);
  const setting = (count: number, isUpright: boolean, height = room.height): Blocks => {
    const rowsInEach = Math.ceil(rows.length / count);
    const blockWidth = (room.width - (count - 1) * BLOCK_GAP_PT) / count;
    const labelWidth = GAP_PT + (isUpright ? labelThickness : Math.min(labelLength, LABEL_SHARE * blockWidth));
    const widestPitch = (blockWidth - labelWidth + GAP_PT) / columns.length;
    const rowRoom = Math.max(LEAST_ROW_PT, (height - HEAD_PT) / rowsInEach - GAP_PT);
    const scale = Math.min((widestPitch - GAP_PT) / largest.width, rowRoom / largest.height);
    const columnPitch = Math.min(widestPitch, Math.max(scale * largest.width, headingWidth) + GAP_PT);
    const rowPitch = Math.max(scale * largest.height, isUpright ? 0 : labelThickness) + GAP_PT;
    const filledWidth = (scale * largest.width + GAP_PT) / widestPitch;
    return { count, rowsInEach, isUpright, labelWidth, scale, columnPitch, rowPitch, filledWidth };
  };
  const readable = range(1, rows.length + 1)
    .flatMap((count) => [setting(count, false), setting(count, true)])
    .filter(({ count, rowsInEach }) => (count - 1) * rowsInEach < rows.length)
    .filter(({ count, columnPitch }) => count === 1 || columnPitch >= headingWidth)
    .filter(({ count, isUpright, rowPitch, labelWidth }) =>
      isUpright ? rowPitch > labelLength + BLOCK_GAP_PT : count === 1 || labelWidth > labelLength,
    );
  // Blocks of unequal length leave a gap.
  const best = greatest(
    readable,
    ({ scale, count, rowsInEach, filledWidth }) => (scale * filledWidth ** 4 * rows.length) / (count * rowsInEach),
  );
  return setting(best?.count ?? 1, best?.isUpright ?? false, room.mostHeight);
}

function rowLabelShapes(
  type: Typeface,
  label: readonly string[],
  isUpright: boolean,
  { x, y, width, height }: Frame,
): Shape[] {
  return label.map((line, nth) => {
    const colour = nth === 0 ? INK : MUTED;
    if (isUpright)
      return {
        ...text(type.fitted(line, height, STYLE), [x + (nth + 1) * LINE_PT - 2, y + height / 2], 'middle', colour),
        upright: true,
      };
    const baseline = y + height / 2 + (nth - (label.length - 1) / 2) * LINE_PT + 2.5;
    return text(type.fitted(line, width, STYLE), [x + width, baseline], 'end', colour);
  });
}

/** The grid across a width, and within a height unless its rows would then be too small. One legend stands under it. */
export function layOutPaneGrid(
  type: Typeface,
  grid: PaneGrid,
  room: Room,
  dpi?: number,
): { shapes: Shape[]; height: number; labelsLeftOut: string[] } {
  const { rows, columns, smooth } = grid;
  const panes = rows.flatMap((row) => row.panes).filter((pane) => pane !== null);
  const extents = drawnExtents(panes.map(({ plane }) => plane));
  const largest = { width: max(extents, ({ width }) => width) ?? 1, height: max(extents, ({ height }) => height) ?? 1 };
  const legendHeight = legendHeightOf(
    panes.map(({ plane }) => plane),
    true,
  );
  const blocks = blocksOf(type, grid, largest, { ...room, height: room.height - legendHeight });
  const { count, rowsInEach, isUpright, labelWidth, scale, columnPitch, rowPitch } = blocks;
  const blockPitch = labelWidth + columns.length * columnPitch - GAP_PT + BLOCK_GAP_PT;
  const left = (room.width - count * blockPitch + BLOCK_GAP_PT) / 2;
  const middleOf = (block: number, column: number): number =>
    left + block * blockPitch + labelWidth + (column + 0.5) * columnPitch - GAP_PT / 2;

  const marks: MarkShapes[] = [];
  const paneShapes = (pane: Pane, x: number, y: number): Shape[] => {
    const extent = extents[panes.indexOf(pane)];
    const size = { width: scale * extent.width, height: scale * extent.height };
    const frame = { ...size, x: x - size.width / 2, y: y - size.height / 2 };
    const labels = pane.marks.map(({ label }) => label).filter(Boolean);
    const own =
      Math.max(size.width, size.height) >= LEAST_MARKED_PT
        ? markShapes(type, pane, frame)
        : { shapes: [], labelsShown: [], labelsLeftOut: labels };
    marks.push(own);
    return [{ kind: 'picture', ...frame, png: picturePng(pane, frame, smooth, dpi) }, ...own.shapes];
  };
  const rowShapes = rows.flatMap(({ label, panes: own }, row) => {
    const block = Math.floor(row / rowsInEach);
    const frame = {
      x: left + block * blockPitch,
      y: HEAD_PT + (row % rowsInEach) * rowPitch,
      width: labelWidth - GAP_PT,
      height: rowPitch - GAP_PT,
    };
    const middle = frame.y + frame.height / 2;
    const pictures = own.flatMap((pane, column) =>
      pane
        ? paneShapes(pane, middleOf(block, column), middle)
        : text('–', [middleOf(block, column), middle + 2.5], 'middle', MUTED),
    );
    return [...rowLabelShapes(type, label, isUpright, frame), ...pictures];
  });
  // Where the headings do not all fit, only every second or third column has one.
  const every = Math.ceil((max(columns, (heading) => type.width(heading, STYLE)) ?? 0) / columnPitch) || 1;
  const hasRoom = (heading: string, x: number): boolean =>
    type.width(heading, STYLE) / 2 <= Math.min(x, room.width - x);
  const headings = range(count).flatMap((block) =>
    range(0, columns.length, every)
      .filter((column) => hasRoom(columns[column], middleOf(block, column)))
      .map((column) => text(columns[column], [middleOf(block, column), HEAD_PT - 3], 'middle')),
  );
  const foot = HEAD_PT + rowsInEach * rowPitch - GAP_PT;
  const legendLeft = Math.min(left + labelWidth, Math.max(0, room.width / 2 - 75));
  const legend = {
    x: legendLeft,
    y: foot,
    width: room.width - Math.min(left, legendLeft) - legendLeft,
    height: legendHeight,
  };
  const shapes = [...headings, ...rowShapes, ...legendShapes(type, panes, panes, scale, legend)];
  return { shapes, height: foot + legendHeight + GAP_PT, labelsLeftOut: labelsNowhere(marks) };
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

import type { Frame, Size } from '../../core/display/drawing.ts';
import { scaleBar } from '../../core/display/scale-bar.ts';
import { unitOf } from '../../core/image/image.ts';
import { extentOf, MIN_IMAGE_PT } from '../../core/figure/grid.ts';
import type { Figure, Pane } from '../blocks.ts';
import { markShapes } from './marks.ts';
import { barLabels, colourBarPng, picturePng } from './picture.ts';
import { drawShapes } from './shapes.ts';
import { leadingOf, MUTED, type Sheet, SMALL } from './sheet.ts';
import { INK, type TextStyle } from './typeface.ts';

const TITLE: TextStyle = { size: 8, face: 'bold' };
const LEGEND: TextStyle = { size: 6.5 };
const TITLE_HEIGHT = 14;
const REMARK_HEIGHT = 8;
const LEGEND_HEIGHT = 16;
const GAP = 12;
/** A title and a legend need these widths, however narrow their image. */
const NARROWEST_PANE = 158;
const NARROWEST_LEGEND = 130;
const TALLEST_IMAGE = 300;
/** Images shrink to this share of their largest size if that saves a row, or the turn of a page. */
const WORTH_A_ROW = 0.7;
/** A figure with more panes than this runs on over pages instead of shrinking. */
const MOST_FITTED = 6;

interface Layout {
  readonly columns: number;
  readonly cellWidth: number;
  readonly titleHeight: number;
  /** Points per unit of length. */
  readonly scale: number;
  readonly image: Size;
  readonly isStretched: boolean;
}

/** The number of columns that shows the images largest, in their true proportions. */
function layOut({ width, type }: Sheet, { panes }: Figure, height: number): Layout {
  const extent = extentOf(panes[0].plane);
  // More than three stand in a row only if they are upright, and have no remarks to make room for.
  const most = extent.height > extent.width && panes.every(({ remark }) => !remark) ? 5 : 3;
  const choices = [1, 2, 3, 4, 5].slice(0, most).map((columns) => {
    const rows = Math.ceil(Math.min(panes.length, MOST_FITTED) / columns);
    const cellWidth = (width - GAP * (columns - 1)) / columns;
    const isCramped = panes.some(
      ({ title, remark }) =>
        remark && 14 + type.width(title, TITLE) + type.width(remark, LEGEND) > Math.min(cellWidth, NARROWEST_PANE),
    );
    const titleHeight = TITLE_HEIGHT + (isCramped && columns > 1 ? REMARK_HEIGHT : 0);
    const tallest = Math.min(TALLEST_IMAGE, height / rows - titleHeight - LEGEND_HEIGHT);
    return {
      columns,
      rows,
      cellWidth,
      titleHeight,
      scale: Math.max(0, Math.min(cellWidth / extent.width, tallest / extent.height)),
    };
  });
  const largest = Math.max(...choices.map((choice) => choice.scale));
  const [{ scale, ...grid }] = choices
    .filter((choice) => choice.scale >= WORTH_A_ROW * largest)
    .sort((a, b) => a.rows - b.rows || b.scale - a.scale);
  const exact = { width: scale * extent.width, height: scale * extent.height };
  const image = { width: Math.max(MIN_IMAGE_PT, exact.width), height: Math.max(MIN_IMAGE_PT, exact.height) };
  return { ...grid, scale, image, isStretched: Math.min(exact.width, exact.height) < MIN_IMAGE_PT };
}

function drawTitle({ document, type, y: top }: Sheet, pane: Pane, { x, y }: Frame, width: number): void {
  const baseline = top + TITLE_HEIGHT - 4;
  const hasOwnLine = y > top + TITLE_HEIGHT + 1;
  const remarkWidth = pane.remark && !hasOwnLine ? type.width(pane.remark, LEGEND) + 5 : 0;
  const text = type.fitted(pane.title, width - 9 - remarkWidth, TITLE);
  document.rect(x, baseline - 5.8, 5.8, 5.8).fill(pane.colour);
  type.draw(text, [x + 9, baseline], TITLE);
  const remarkAt = hasOwnLine ? ([x + 9, y - 3.5] as const) : ([x + 14 + type.width(text, TITLE), baseline] as const);
  type.draw(pane.remark, remarkAt, { ...LEGEND, colour: MUTED });
}

/** The scale bar and the colour bar lie under the image, where they hide nothing. */
function drawLegend({ document, type }: Sheet, pane: Pane, frame: Frame, width: number): void {
  const { plane, colourMap } = pane;
  const y = frame.y + frame.height + 4;
  const extent = extentOf(plane);
  const isUpright = frame.width <= MIN_IMAGE_PT;
  const pointsPerUnit = isUpright ? frame.height / extent.height : frame.width / extent.width;
  const bar = scaleBar(Math.min(70, width / 4.5) / pointsPerUnit, unitOf(plane));
  const length = bar.length * pointsPerUnit;
  if (isUpright) {
    document.rect(frame.x + frame.width + 3, y - 4 - length, 1.8, length).fill(INK);
    type.draw(bar.label, [frame.x + frame.width + 8, y - 4], LEGEND);
  } else {
    document.rect(frame.x, y + 1.6, length, 1.8).fill(INK);
    type.draw(bar.label, [frame.x + length + 3, y + 4.9], LEGEND);
  }
  const [low, high] = barLabels(pane);
  const end = frame.x + (isUpright ? type.width(low, LEGEND) + 73 : width - type.width(high, LEGEND) - 3);
  const used = isUpright ? 0 : length + type.width(bar.label, LEGEND) + 10;
  const barWidth = Math.max(10, Math.min(70, end - frame.x - used - type.width(low, LEGEND) - 3));
  type.draw(low, [end - barWidth - 3, y + 4.9], LEGEND, 'end');
  document.image(Buffer.from(colourBarPng(colourMap)), end - barWidth, y, { width: barWidth, height: 5 });
  document
    .lineWidth(0.3)
    .rect(end - barWidth, y, barWidth, 5)
    .stroke(MUTED);
  type.draw(high, [end + 3, y + 4.9], LEGEND);
}

/** Images of one grid side by side, each with its marks, scale bar and window. */
export function drawPanes(sheet: Sheet, figure: Figure): void {
  const { panes, smooth, caption } = figure;
  const captionHeight = (sheet.type.wrap(caption, sheet.width, SMALL).length + 1) * leadingOf(SMALL);
  const usual = layOut(sheet, figure, figure.share * sheet.height);
  const squeezed = layOut(sheet, figure, Math.min(figure.share * sheet.height, sheet.room - captionHeight - 1));
  const { columns, cellWidth, titleHeight, image, isStretched } =
    squeezed.scale >= WORTH_A_ROW * usual.scale ? squeezed : usual;
  const rowHeight = titleHeight + image.height + LEGEND_HEIGHT;
  const width = Math.min(cellWidth, Math.max(image.width, NARROWEST_PANE));
  const pitch = Math.min(cellWidth, width + GAP) + GAP;
  const whole = Math.ceil(panes.length / columns) * rowHeight + captionHeight;
  if (panes.length <= MOST_FITTED) sheet.reserve(whole);
  let leftOut = 0;
  for (let first = 0; first < panes.length; first += columns) {
    sheet.reserve(rowHeight + (first + columns < panes.length ? 0 : captionHeight));
    panes.slice(first, first + columns).forEach((pane, nth) => {
      const frame = {
        ...image,
        x: sheet.left + nth * pitch,
        y: sheet.y + titleHeight,
      };
      drawTitle(sheet, pane, frame, width);
      sheet.document.image(Buffer.from(picturePng(pane, image, smooth)), frame.x, frame.y, image);
      sheet.document.lineWidth(0.3).rect(frame.x, frame.y, image.width, image.height).stroke(MUTED);
      const marks = markShapes(sheet.type, pane, frame, { mayCoverTracer: true });
      drawShapes(sheet, marks.shapes);
      leftOut += marks.labelsLeftOut.length;
      const inRow = Math.min(columns, panes.length - first);
      const rowWidth = (inRow - 1) * pitch + image.width;
      if (!figure.isOnOneScale || inRow === 1)
        drawLegend(sheet, pane, frame, Math.max(image.width, Math.min(cellWidth, NARROWEST_LEGEND)));
      else if (nth === 0) drawLegend(sheet, pane, frame, rowWidth);
    });
    sheet.y += rowHeight;
  }
  const stretched = isStretched
    ? ' The short side is stretched so that it can be seen; the scale bar is for the long side.'
    : '';
  sheet.paragraph(caption + stretched + (leftOut > 0 ? ' Labels that would cover others are left out.' : ''), SMALL);
}

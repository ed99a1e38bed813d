import type { Size } from '../../core/display/drawing.ts';
import { formatValue } from '../../core/display/numbers.ts';
import { scaleBar } from '../../core/display/scale-bar.ts';
import type { Image } from '../../core/image.ts';
import { pixelSize, unitOf } from '../../core/measure/line.ts';
import type { Pane } from '../blocks.ts';
import { drawMarks, type Frame } from './marks.ts';
import { colourBarPng, picturePng } from './picture.ts';
import { leadingOf, MUTED, SMALL, type Sheet } from './sheet.ts';
import { INK, type TextStyle } from './typeface.ts';

const TITLE: TextStyle = { size: 8, face: 'bold' };
const LEGEND: TextStyle = { size: 6.5 };
const [TITLE_HEIGHT, LEGEND_HEIGHT, GAP] = [13, 15, 10];
/** An image is stretched to be this thick, so that a single line of pixels can be seen. */
const THINNEST = 18;
/** A figure takes up to this share of a page, so that the first one fits under the title. */
const TALLEST_FIGURE = 0.62;
const TALLEST_IMAGE = 330;
/** A figure with more panes than this runs on over pages instead of shrinking. */
const MOST_FITTED = 6;

interface Layout {
  readonly columns: number;
  readonly cellWidth: number;
  readonly image: Size;
  readonly isStretched: boolean;
}

function extentOf(plane: Image): Size {
  const [height, width] = pixelSize(plane).map((step, axis) => step * plane.shape[axis]);
  return { width, height };
}

/** The number of columns that shows the images largest, in their true proportions. */
function layOut({ width, height }: Sheet, panes: readonly Pane[]): Layout {
  const extent = extentOf(panes[0].plane);
  const choices = [1, 2, 3].map((columns) => {
    const rows = Math.ceil(Math.min(panes.length, MOST_FITTED) / columns);
    const cellWidth = (width - GAP * (columns - 1)) / columns;
    const tallest = Math.min(TALLEST_IMAGE, (TALLEST_FIGURE * height) / rows - TITLE_HEIGHT - LEGEND_HEIGHT - 4);
    return { columns, cellWidth, scale: Math.min(cellWidth / extent.width, tallest / extent.height) };
  });
  const { scale, ...grid } = choices.reduce((best, choice) => (choice.scale > 1.001 * best.scale ? choice : best));
  const exact = { width: scale * extent.width, height: scale * extent.height };
  const image = { width: Math.max(THINNEST, exact.width), height: Math.max(THINNEST, exact.height) };
  return { ...grid, image, isStretched: Math.min(exact.width, exact.height) < THINNEST };
}

function drawTitle({ document, type }: Sheet, { title, remark, colour }: Pane, { x, y }: Frame, width: number): void {
  const baseline = y - 4;
  const remarkWidth = remark ? type.width(remark, LEGEND) + 5 : 0;
  const text = type.fitted(title, width - 9 - remarkWidth, TITLE);
  document.rect(x, baseline - 5.8, 5.8, 5.8).fill(colour);
  type.draw(text, [x + 9, baseline], TITLE);
  type.draw(remark, [x + 14 + type.width(text, TITLE), baseline], { ...LEGEND, colour: MUTED });
}

/** The scale bar and the colour bar lie under the image, where they hide nothing. */
function drawLegend({ document, type }: Sheet, { plane, window, colourMap }: Pane, frame: Frame, width: number): void {
  const y = frame.y + frame.height + 4;
  const extent = extentOf(plane);
  const isUpright = frame.width <= THINNEST;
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
  // A narrow window on a high level needs more digits to tell its ends apart.
  const spread = Math.max(Math.abs(window.low), Math.abs(window.high)) / (window.high - window.low);
  const digits = Math.min(7, 3 + Math.max(0, Math.floor(Math.log10(spread))));
  const [low, high] = [window.low, window.high].map((value) => formatValue(value, digits));
  const end = frame.x + width - type.width(high, LEGEND) - 3;
  const used = isUpright ? 0 : length + type.width(bar.label, LEGEND) + 10;
  const barWidth = Math.max(10, Math.min(70, end - frame.x - used - type.width(low, LEGEND) - 3));
  type.draw(low, [end - barWidth - 3, y + 4.9], LEGEND, 'end');
  document.image(colourBarPng(colourMap), end - barWidth, y, { width: barWidth, height: 5 });
  document
    .lineWidth(0.3)
    .rect(end - barWidth, y, barWidth, 5)
    .stroke(MUTED);
  type.draw(high, [end + 3, y + 4.9], LEGEND);
}

/** Images of one grid side by side, each with its marks, scale bar and window. */
export function drawPanes(sheet: Sheet, panes: readonly Pane[], smooth: boolean, caption: string): void {
  const { columns, cellWidth, image, isStretched } = layOut(sheet, panes);
  const rowHeight = TITLE_HEIGHT + image.height + LEGEND_HEIGHT;
  const width = Math.min(cellWidth, Math.max(image.width, 158));
  const captionHeight = (sheet.type.wrap(caption, sheet.width, SMALL).length + 1) * leadingOf(SMALL);
  const whole = Math.ceil(panes.length / columns) * rowHeight + captionHeight;
  if (panes.length <= MOST_FITTED) sheet.reserve(whole);
  let leftOut = 0;
  for (let first = 0; first < panes.length; first += columns) {
    sheet.reserve(rowHeight + (first + columns < panes.length ? 0 : captionHeight));
    panes.slice(first, first + columns).forEach((pane, nth) => {
      const frame = {
        ...image,
        x: sheet.left + nth * (Math.min(cellWidth, width + GAP) + GAP),
        y: sheet.y + TITLE_HEIGHT,
      };
      drawTitle(sheet, pane, frame, width);
      sheet.document.image(picturePng(pane, image, smooth), frame.x, frame.y, image);
      sheet.document.lineWidth(0.3).rect(frame.x, frame.y, image.width, image.height).stroke(MUTED);
      leftOut += drawMarks(sheet, pane, frame);
      drawLegend(sheet, pane, frame, width);
    });
    sheet.y += rowHeight;
  }
  const stretched = isStretched
    ? ' The short side is stretched so that it can be seen; the scale bar is for the long side.'
    : '';
  sheet.paragraph(caption + stretched + (leftOut > 0 ? ' Labels that would cover others are left out.' : ''), SMALL);
}

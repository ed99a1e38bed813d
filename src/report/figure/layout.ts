import { type Frame, outlineOf, type Shape, type Size, type XY } from '../../core/display/drawing.ts';
import { layOutPlot } from '../../core/display/plot.ts';
import { scaleBar } from '../../core/display/scale-bar.ts';
import { sidesOf } from '../../core/image/place.ts';
import { unitOf } from '../../core/image/image.ts';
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
import type { Pane } from '../blocks.ts';
import { markShapes } from '../pdf/marks.ts';
import { barLabels, colourBarPng, picturePng } from '../pdf/picture.ts';
import { INK, type Typeface } from '../pdf/typeface.ts';
import { type FigureContent, letterOf } from './content.ts';

// Sizes are in points of the printed figure. Journals ask for text of 6 to 8 points.

const TEXT_SIZE_PT = 7;
const LETTER_SIZE_PT = 9;
const UNIT = 'Signal (a.u.)';

const text = (words: string, at: XY, anchor: 'start' | 'middle' | 'end', colour = INK): Shape & { kind: 'text' } => ({
  kind: 'text',
  text: words,
  at,
  anchor,
  size: TEXT_SIZE_PT,
  colour,
});
const letter = (nth: number, at: XY): Shape => ({
  ...text(letterOf(nth), at, 'start'),
  size: LETTER_SIZE_PT,
  bold: true,
});

/** White on a dark ground, so that it can be read on any colour map. */
function onPicture(type: Typeface, words: string, [x, y]: XY): Shape[] {
  const width = type.width(words, { size: TEXT_SIZE_PT }) + 2;
  return [
    {
      kind: 'box',
      x: x - width / 2,
      y: y - TEXT_SIZE_PT + 0.5,
      width,
      height: TEXT_SIZE_PT + 1.5,
      colour: '#000000',
      opacity: 0.55,
    },
    text(words, [x, y], 'middle', '#ffffff'),
  ];
}

function scaleBarShapes(type: Typeface, { plane }: Pane, frame: Frame): Shape[] {
  const isUpright = frame.width <= MIN_IMAGE_PT;
  const pointsPerUnit = isUpright ? frame.height / extentOf(plane).height : frame.width / extentOf(plane).width;
  const { length, label } = scaleBar(
    Math.min(60, (isUpright ? frame.height : frame.width) / 3) / pointsPerUnit,
    unitOf(plane),
  );
  const span = length * pointsPerUnit;
  const foot = frame.y + frame.height - 3;
  const bar = isUpright
    ? { x: frame.x + 3, y: foot - 10 - span, width: 1.6, height: span }
    : { x: frame.x + 3, y: foot - 1.6, width: span, height: 1.6 };
  return [
    { kind: 'box', x: bar.x - 0.5, y: bar.y - 0.5, width: bar.width + 1, height: bar.height + 1, colour: '#000000' },
    { kind: 'box', ...bar, colour: '#ffffff' },
    ...onPicture(type, label, [
      frame.x + 3 + type.width(label, { size: TEXT_SIZE_PT }) / 2,
      foot - (isUpright ? 0 : 4.5),
    ]),
  ];
}

/** The sides of the patient at the top and the right, where they are known. */
function sideShapes(type: Typeface, { plane }: Pane, { x, y, width, height }: Frame): Shape[] {
  const down = sidesOf(plane, 0);
  const across = sidesOf(plane, 1);
  if (!down || !across || Math.min(width, height) < 40) return [];
  return [
    ...onPicture(type, down[0], [x + width / 2, y + TEXT_SIZE_PT + 1]),
    ...onPicture(type, across[1], [x + width - 7, y + height / 2 + 2]),
  ];
}

function ownBar(type: Typeface, pane: Pane, { x, y, width }: Frame): Shape[] {
  const [low, high] = barLabels(pane);
  const bar = { x, y, width, height: 4 };
  const room = width - 2 * Math.max(...[low, high].map((end) => type.width(end, { size: TEXT_SIZE_PT }))) - 6;
  const unit = [UNIT, 'a.u.'].find((words) => type.width(words, { size: TEXT_SIZE_PT }) <= room);
  return [
    { kind: 'picture', ...bar, png: colourBarPng(pane.colourMap) },
    outlineOf(bar, INK, 0.3),
    text(low, [x, y + 12], 'start'),
    text(unit ? high : `${high} a.u.`, [x + width, y + 12], 'end'),
    ...(unit ? [text(unit, [x + width / 2, y + 12], 'middle')] : []),
  ];
}

function sharedBar(pane: Pane, { x, y, height }: Frame): Shape[] {
  const [low, high] = barLabels(pane);
  const bar = { x, y, width: 6, height };
  return [
    { kind: 'picture', ...bar, png: colourBarPng(pane.colourMap, true) },
    outlineOf(bar, INK, 0.3),
    text(high, [x + 8, y + TEXT_SIZE_PT - 1], 'start'),
    text(low, [x + 8, y + height], 'start'),
    height > 75
      ? { ...text(UNIT, [x + 16, y + height / 2], 'middle'), upright: true }
      : text('a.u.', [x + 8, y + height / 2 + 2.5], 'start'),
  ];
}

/** The figure as shapes. */
export function layOutFigure(
  type: Typeface,
  { panes, plot, smooth }: FigureContent,
  options: FigureOptions,
): Size & { shapes: Shape[]; labelsLeftOut: number } {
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

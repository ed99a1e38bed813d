import { greatest, max, range } from 'd3-array';
import { type Frame, outlineOf, type Shape, type Size, type XY } from '../../core/display/drawing.ts';
import { layOutPlot } from '../../core/display/plot.ts';
import { scaleBar } from '../../core/display/scale-bar.ts';
import { sidesOf } from '../../core/image/place.ts';
import { unitOf } from '../../core/image/image.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import type { Pane } from '../blocks.ts';
import { markShapes } from '../pdf/marks.ts';
import { barLabels, colourBarPng, extentOf, picturePng } from '../pdf/picture.ts';
import { INK, type Typeface } from '../pdf/typeface.ts';
import { type FigureContent, letterOf } from './content.ts';

// Sizes are in points of the printed figure. Journals ask for text of 6 to 8 points.

export const POINTS_PER_MM = 72 / 25.4;
const [TEXT, LETTER] = [7, 9];
const [MARGIN, GAP, TITLE_HEIGHT, BAR_HEIGHT, SHARED_BAR_WIDTH] = [2, 5, 13, 19, 44];
/** An image is stretched to be this thick, so that a single line of pixels can be seen. */
const THINNEST = 18;
/** A title and a colour bar need this much. */
const NARROWEST_CELL = 62;
/** The images together are no taller than this share of the figure's width, unless the columns are given. */
const TALLEST = 0.75;
const PLOT_HEIGHT = { share: 0.36, least: 130 };
const UNIT = 'Signal (a.u.)';

const text = (words: string, at: XY, anchor: 'start' | 'middle' | 'end', colour = INK): Shape & { kind: 'text' } => ({
  kind: 'text',
  text: words,
  at,
  anchor,
  size: TEXT,
  colour,
});
const letter = (nth: number, at: XY): Shape => ({ ...text(letterOf(nth), at, 'start'), size: LETTER, bold: true });

/** White on a dark ground, so that it can be read on any colour map. */
function onPicture(type: Typeface, words: string, [x, y]: XY): Shape[] {
  const width = type.width(words, { size: TEXT }) + 2;
  return [
    { kind: 'box', x: x - width / 2, y: y - TEXT + 0.5, width, height: TEXT + 1.5, colour: '#000000', opacity: 0.55 },
    text(words, [x, y], 'middle', '#ffffff'),
  ];
}

function scaleBarShapes(type: Typeface, { plane }: Pane, frame: Frame): Shape[] {
  const isUpright = frame.width <= THINNEST;
  const pointsPerUnit = isUpright ? frame.height / extentOf(plane).height : frame.width / extentOf(plane).width;
  const { length, label } = scaleBar(
    Math.min(60, (isUpright ? frame.height : frame.width) / 3) / pointsPerUnit,
    unitOf(plane),
  );
  const [span, foot] = [length * pointsPerUnit, frame.y + frame.height - 3];
  const bar = isUpright
    ? { x: frame.x + 3, y: foot - 10 - span, width: 1.6, height: span }
    : { x: frame.x + 3, y: foot - 1.6, width: span, height: 1.6 };
  return [
    { kind: 'box', x: bar.x - 0.5, y: bar.y - 0.5, width: bar.width + 1, height: bar.height + 1, colour: '#000000' },
    { kind: 'box', ...bar, colour: '#ffffff' },
    ...onPicture(type, label, [frame.x + 3 + type.width(label, { size: TEXT }) / 2, foot - (isUpright ? 0 : 4.5)]),
  ];
}

/** The sides of the patient at the top and the right, where they are known. */
function sideShapes(type: Typeface, { plane }: Pane, { x, y, width, height }: Frame): Shape[] {
  const [down, across] = [sidesOf(plane, 0), sidesOf(plane, 1)];
  if (!down || !across || Math.min(width, height) < 40) return [];
  return [
    ...onPicture(type, down[0], [x + width / 2, y + TEXT + 1]),
    ...onPicture(type, across[1], [x + width - 7, y + height / 2 + 2]),
  ];
}

function ownBar(type: Typeface, pane: Pane, { x, y, width }: Frame): Shape[] {
  const [low, high] = barLabels(pane);
  const bar = { x, y, width, height: 4 };
  const room = width - 2 * Math.max(...[low, high].map((end) => type.width(end, { size: TEXT }))) - 6;
  const unit = [UNIT, 'a.u.'].find((words) => type.width(words, { size: TEXT }) <= room);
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
    text(high, [x + 8, y + TEXT - 1], 'start'),
    text(low, [x + 8, y + height], 'start'),
    height > 75
      ? { ...text(UNIT, [x + 16, y + height / 2], 'middle'), upright: true }
      : text('a.u.', [x + 8, y + height / 2 + 2.5], 'start'),
  ];
}

/** The figure as shapes. Every panel has the same millimetres to the point. */
export function layOutFigure(
  type: Typeface,
  { panes, plot, smooth }: FigureContent,
  options: FigureOptions,
): Size & { shapes: Shape[]; labelsLeftOut: number } {
  const width = options.widthMm * POINTS_PER_MM;
  const shared = options.colourBar === 'shared' ? panes.find(({ isResidual }) => !isResidual) : undefined;
  const hasOwnBar = (pane: Pane): boolean => !shared || pane.isResidual;
  const room = width - 2 * MARGIN - (shared ? SHARED_BAR_WIDTH : 0);
  const [widest, tallest] = (['width', 'height'] as const).map(
    (side) => max(panes, ({ plane }) => extentOf(plane)[side]) ?? 1,
  );
  const around = TITLE_HEIGHT + (panes.some(hasOwnBar) ? BAR_HEIGHT : 0) + GAP;
  const gridOf = (columns: number): { columns: number; cell: number; scale: number } => {
    const [cell, rows] = [(room - GAP * (columns - 1)) / columns, Math.ceil(panes.length / columns)];
    const height = (options.columns === null ? TALLEST : 2) * width;
    return { columns, cell, scale: Math.min(cell / widest, Math.max(THINNEST, height / rows - around) / tallest) };
  };
  const fitting = range(1, panes.length + 1)
    .map(gridOf)
    .filter(({ cell, columns }) => cell >= NARROWEST_CELL || columns === 1);
  // A full grid looks better than a slightly larger one with a gap.
  const best = greatest(fitting, ({ scale, columns }) => scale * (panes.length % columns === 0 ? 1.6 : 1)) ?? gridOf(1);
  const { columns, cell, scale } =
    options.columns === null ? best : gridOf(Math.min(options.columns, Math.max(1, panes.length)));
  const pitch = Math.min(cell, Math.max(scale * widest, 1.5 * NARROWEST_CELL)) + GAP;
  const left = MARGIN + (room + GAP - columns * pitch) / 2;
  const imageHeight = Math.max(THINNEST, scale * tallest);

  let labelsLeftOut = 0;
  const shapes = panes.flatMap((pane, nth): Shape[] => {
    const [x, top] = [left + (nth % columns) * pitch, MARGIN + Math.floor(nth / columns) * (imageHeight + around)];
    const extent = extentOf(pane.plane);
    const frame = {
      x,
      y: top + TITLE_HEIGHT,
      width: Math.max(THINNEST, scale * extent.width),
      height: Math.max(THINNEST, scale * extent.height),
    };
    const indent = options.hasLetters ? LETTER + 1 : 0;
    const marks = markShapes(type, pane, frame);
    labelsLeftOut += marks.leftOut;
    return [
      ...(options.hasLetters ? [letter(nth, [x, top + LETTER])] : []),
      text(type.fitted(pane.title, pitch - GAP - indent, { size: TEXT }), [x + indent, top + LETTER], 'start'),
      { kind: 'picture', ...frame, png: picturePng(pane, frame, smooth, options.dpi) },
      ...marks.shapes,
      ...scaleBarShapes(type, pane, frame),
      ...sideShapes(type, pane, frame),
      ...(hasOwnBar(pane)
        ? ownBar(type, pane, {
            ...frame,
            y: frame.y + frame.height + 3,
            width: Math.max(frame.width, Math.min(cell, NARROWEST_CELL)),
          })
        : []),
    ];
  });
  const foot = MARGIN + Math.ceil(panes.length / columns) * (imageHeight + around);
  if (shared)
    shapes.push(
      ...sharedBar(shared, {
        x: left + columns * pitch,
        y: MARGIN + TITLE_HEIGHT,
        width: 0,
        height: Math.min(Math.max(imageHeight, 90), foot - MARGIN - around),
      }),
    );
  if (!plot) return { width, height: foot - GAP + MARGIN, shapes, labelsLeftOut };
  const size = { width: width - 2 * MARGIN, height: Math.max(PLOT_HEIGHT.least, PLOT_HEIGHT.share * width) };
  shapes.push({ kind: 'group', at: [MARGIN, foot], shapes: layOutPlot(plot, size) });
  if (options.hasLetters && panes.length > 0) shapes.push(letter(panes.length, [MARGIN, foot + LETTER]));
  return { width, height: foot + size.height + MARGIN, shapes, labelsLeftOut };
}

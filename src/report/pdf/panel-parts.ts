import { type Frame, outlineOf, type Shape, type XY } from '../../core/display/drawing.ts';
import { scaleBar } from '../../core/display/scale-bar.ts';
import { unitOf } from '../../core/image/image.ts';
import { sidesOf } from '../../core/image/place.ts';
import { extentOf, MIN_IMAGE_PT } from '../../core/study/figure-grid.ts';
import type { Pane } from '../blocks.ts';
import { barLabels, colourBarPng } from './picture.ts';
import { INK, type Typeface } from './typeface.ts';

// Sizes are in points of the printed figure. Journals ask for text of 6 to 8 points.

export const TEXT_SIZE_PT = 7;
export const LETTER_SIZE_PT = 9;
const UNIT = 'Signal (a.u.)';

export const text = (
  words: string,
  at: XY,
  anchor: 'start' | 'middle' | 'end',
  colour = INK,
): Shape & { kind: 'text' } => ({
  kind: 'text',
  text: words,
  at,
  anchor,
  size: TEXT_SIZE_PT,
  colour,
});
export const letterOf = (nth: number): string => String.fromCharCode('A'.charCodeAt(0) + nth);
export const letter = (nth: number, at: XY): Shape => ({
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

export function scaleBarShapes(type: Typeface, { plane }: Pane, frame: Frame): Shape[] {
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
export function sideShapes(type: Typeface, { plane }: Pane, { x, y, width, height }: Frame): Shape[] {
  const down = sidesOf(plane, 0);
  const across = sidesOf(plane, 1);
  if (!down || !across || Math.min(width, height) < 40) return [];
  return [
    ...onPicture(type, down[0], [x + width / 2, y + TEXT_SIZE_PT + 1]),
    ...onPicture(type, across[1], [x + width - 7, y + height / 2 + 2]),
  ];
}

export function ownBar(type: Typeface, pane: Pane, { x, y, width }: Frame): Shape[] {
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

export function sharedBar(pane: Pane, { x, y, height }: Frame): Shape[] {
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

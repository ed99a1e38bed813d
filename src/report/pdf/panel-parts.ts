import { group, max } from 'd3-array';
import { type Frame, outlineOf, type Shape, type XY } from '../../core/display/drawing.ts';
import { scaleBar } from '../../core/display/scale-bar.ts';
import { unitOf } from '../../core/image/image.ts';
import { extentOf, LINE_PT, unitFactors } from '../../core/figure/grid.ts';
import type { Pane } from '../blocks.ts';
import { barLabels, colourBarPng } from './picture.ts';
import { INK, type Typeface } from './typeface.ts';

// Sizes are in points of the printed figure. Journals ask for text of 6 to 8 points.

export const TEXT_SIZE_PT = 7;
export const LETTER_SIZE_PT = 9;
const UNIT = 'Signal (a.u.)';
const STYLE = { size: TEXT_SIZE_PT };
const LONGEST_SHARED_BAR_PT = 130;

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

/** A colour bar along the top of a frame, with as many of its labels as fit under it. A number is never cut short. */
export function colourBarShapes(
  type: Typeface,
  pane: Pane,
  [low, high]: readonly string[],
  { x, y, width }: Frame,
): Shape[] {
  const bar = { x, y: y + 3, width, height: 4 };
  const baseline = y + 15;
  const lowWidth = type.width(low, STYLE);
  const highWidth = type.width(high, STYLE);
  const between = width - lowWidth - highWidth;
  const unit = [UNIT, 'a.u.'].find((words) => type.width(words, STYLE) + 10 <= between);
  return [
    { kind: 'picture', ...bar, png: colourBarPng(pane.colourMap) },
    outlineOf(bar, INK, 0.3),
    ...(between >= 3 ? [text(low, [x, baseline], 'start')] : []),
    ...(highWidth <= width ? [text(high, [x + width, baseline], 'end')] : []),
    ...(unit ? [text(unit, [x + lowWidth + between / 2, baseline], 'middle')] : []),
  ];
}

/** Under all the panes: one scale bar for those that share a unit, and at the right the colour bar of `sharing`. */
export function legendShapes(
  type: Typeface,
  panes: readonly Pane[],
  sharing: readonly Pane[],
  scale: number,
  frame: Frame,
): Shape[] {
  const factors = unitFactors(panes.map(({ plane }) => plane));
  const bars = [...group(panes, ({ plane }) => unitOf(plane))].map(([unit, own]) => {
    const longest = max(own, ({ plane }) => Math.max(...Object.values(extentOf(plane)))) ?? 1;
    const pointsPerUnit = scale * (factors.get(unit) ?? 1);
    const { length, label } = scaleBar(Math.min(longest / 2, frame.width / 5 / pointsPerUnit), unit);
    return { label, span: length * pointsPerUnit };
  });
  const shapes = bars.flatMap(({ label, span }, nth): Shape[] => {
    const y = frame.y + nth * LINE_PT;
    return [
      { kind: 'box', x: frame.x, y: y + 4.2, width: span, height: 1.6, colour: INK },
      text(label, [frame.x + span + 3, y + 7.5], 'start'),
    ];
  });
  if (sharing.length === 0) return shapes;
  const used = max(bars, ({ label, span }) => span + type.width(label, STYLE) + 9) ?? 0;
  const width = Math.min(LONGEST_SHARED_BAR_PT, frame.width - used);
  const labels = sharing.map(barLabels);
  // An end of the bar is marked as passed if any pane passes it.
  const ends = [0, 1].map((end) => (labels.find((both) => /^[≤≥]/.test(both[end])) ?? labels[0])[end]);
  return [...shapes, ...colourBarShapes(type, sharing[0], ends, { ...frame, x: frame.x + frame.width - width, width })];
}

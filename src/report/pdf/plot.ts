import type { Frame } from '../../core/display/drawing.ts';
import { layOutPlot, type Plot } from '../../core/display/plot.ts';
import { drawShapes } from './shapes.ts';
import { leadingOf, SMALL, type Sheet } from './sheet.ts';

/** A plot shrinks between these heights before it leaves the rest of a page empty. */
const MAX_HEIGHT_PT = 205;
const MIN_HEIGHT_PT = 135;

const LEAST_WIDTH_PT = 200;
const SIDE_BY_SIDE_HEIGHT_PT = 150;

/** Where plots go that stand side by side within a width, in as many rows as they need. */
export function plotFrames(count: number, width: number): Frame[] {
  const columns = Math.max(1, Math.min(count, Math.floor(width / LEAST_WIDTH_PT)));
  const size = {
    width: width / columns,
    height: Math.max(SIDE_BY_SIDE_HEIGHT_PT, Math.min(MAX_HEIGHT_PT, (0.4 * width) / columns)),
  };
  return Array.from({ length: count }, (_, nth) => ({
    ...size,
    x: (nth % columns) * size.width,
    y: Math.floor(nth / columns) * size.height,
  }));
}

/** Several plots under one caption. A page may turn between two of their rows. */
export function drawPlots(sheet: Sheet, plots: readonly Plot[], caption: string): void {
  const lines = sheet.type.wrap(caption, sheet.width, SMALL);
  const frames = plotFrames(plots.length, sheet.width);
  for (const [nth, { x, y, ...size }] of frames.entries()) {
    const isInLastRow = y === frames[frames.length - 1].y;
    if (x === 0) sheet.reserve(size.height + 3 + (isInLastRow ? lines.length * leadingOf(SMALL) : 0));
    drawShapes(sheet, [{ kind: 'group', at: [sheet.left + x, sheet.y], shapes: layOutPlot(plots[nth], size) }]);
    if (frames[nth + 1]?.y !== y) sheet.y += size.height + 3;
  }
  sheet.lines(lines, SMALL);
}

/** As vectors, on one page with its caption. */
export function drawPlot(sheet: Sheet, plot: Plot, caption: string): void {
  const lines = sheet.type.wrap(caption, sheet.width, SMALL);
  const below = 3 + lines.length * leadingOf(SMALL);
  sheet.reserve(MIN_HEIGHT_PT + below);
  const height = Math.min(MAX_HEIGHT_PT, sheet.room - below - 0.1);
  drawShapes(sheet, [
    { kind: 'group', at: [sheet.left, sheet.y], shapes: layOutPlot(plot, { width: sheet.width, height }) },
  ]);
  sheet.y += height + 3;
  sheet.lines(lines, SMALL);
}

import type { Frame } from '../../core/display/drawing.ts';
import { layOutPlot, type Plot, plotLegendHeight } from '../../core/display/plot.ts';
import { drawShapes } from './shapes.ts';
import { leadingOf, SMALL, type Sheet } from './sheet.ts';

/** A plot shrinks between these heights before it leaves the rest of a page empty. */
const MAX_HEIGHT_PT = 205;
const MIN_HEIGHT_PT = 135;

const LEAST_WIDTH_PT = 200;
const LEAST_AXES_HEIGHT_PT = 120;

/** Where plots go that stand side by side within a width, in as many rows as they need. */
export function plotFrames(plots: readonly Plot[], whole: number): Frame[] {
  const columns = Math.max(1, Math.min(plots.length, Math.floor(whole / LEAST_WIDTH_PT)));
  const width = whole / columns;
  const legendHeight = Math.max(0, ...plots.map((plot) => plotLegendHeight(plot, width)));
  const height = Math.max(LEAST_AXES_HEIGHT_PT + legendHeight, Math.min(MAX_HEIGHT_PT, 0.4 * width));
  return plots.map((_, nth) => ({ width, height, x: (nth % columns) * width, y: Math.floor(nth / columns) * height }));
}

/** Several plots under one caption. A page may turn between two of their rows. */
export function drawPlots(sheet: Sheet, plots: readonly Plot[], caption: string): void {
  const lines = sheet.type.wrap(caption, sheet.width, SMALL);
  const frames = plotFrames(plots, sheet.width);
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

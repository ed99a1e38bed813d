import { layOutPlot, type Plot } from '../../core/display/plot.ts';
import { drawShapes } from './shapes.ts';
import { leadingOf, SMALL, type Sheet } from './sheet.ts';

/** A plot shrinks between these heights before it leaves the rest of a page empty. */
const MAX_HEIGHT_PT = 205;
const MIN_HEIGHT_PT = 135;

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

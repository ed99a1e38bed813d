import type { Shape } from '../../core/display/drawing.ts';
import { layOutPlot, type Plot } from '../../core/display/plot.ts';
import { leadingOf, SMALL, type Sheet } from './sheet.ts';

/** A plot shrinks between these heights before it leaves the rest of a page empty. */
const [TALLEST, SHORTEST] = [205, 150];

function drawShape({ document, type }: Sheet, shape: Shape): void {
  document.save();
  if (shape.kind === 'dot') document.circle(...shape.at, shape.radius).fill(shape.colour);
  else if (shape.kind === 'path') {
    shape.points.forEach(([x, y], nth) => document[nth === 0 ? 'moveTo' : 'lineTo'](+x.toFixed(2), +y.toFixed(2)));
    if (shape.dashed) document.dash(4, { space: 2.5 });
    document.lineJoin('round').lineWidth(shape.width).stroke(shape.colour);
  } else {
    const { text, at, size, colour, bold, anchor, upright } = shape;
    if (upright) document.rotate(-90, { origin: [...at] });
    type.draw(text, at, { size, colour, face: bold ? 'bold' : 'regular' }, anchor);
  }
  document.restore();
}

/** As vectors, on one page with its caption. */
export function drawPlot(sheet: Sheet, plot: Plot, caption: string): void {
  const lines = sheet.type.wrap(caption, sheet.width, SMALL);
  const below = 3 + lines.length * leadingOf(SMALL);
  sheet.reserve(SHORTEST + below);
  const height = Math.min(TALLEST, sheet.room - below - 0.1);
  sheet.document.save().translate(sheet.left, sheet.y);
  for (const shape of layOutPlot(plot, { width: sheet.width, height })) drawShape(sheet, shape);
  sheet.document.restore();
  sheet.y += height + 3;
  sheet.lines(lines, SMALL);
}

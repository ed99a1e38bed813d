import type { Shape } from '../../core/display/drawing.ts';
import type { Typeface } from './typeface.ts';

export interface Canvas {
  readonly document: PDFKit.PDFDocument;
  readonly type: Typeface;
}

function drawShape({ document, type }: Canvas, shape: Shape): void {
  switch (shape.kind) {
    case 'dot':
      return void document.circle(...shape.at, shape.radius).fill(shape.colour);
    case 'box':
      return void document
        .fillOpacity(shape.opacity ?? 1)
        .rect(shape.x, shape.y, shape.width, shape.height)
        .fill(shape.colour);
    case 'picture':
      return void document.image(Buffer.from(shape.png), shape.x, shape.y, {
        width: shape.width,
        height: shape.height,
      });
    case 'path':
      shape.points.forEach(([x, y], nth) => document[nth === 0 ? 'moveTo' : 'lineTo'](+x.toFixed(2), +y.toFixed(2)));
      if (shape.dashed) document.dash(4, { space: 2.5 });
      return void document.lineJoin('round').lineWidth(shape.width).stroke(shape.colour);
    case 'outline':
      document.rect(shape.clip.x, shape.clip.y, shape.clip.width, shape.clip.height).clip();
      if (shape.dashed) document.dash(2.5, { space: 1.5 });
      return void document
        .strokeOpacity(shape.opacity ?? 1)
        .lineWidth(shape.width)
        .path(shape.d)
        .stroke(shape.colour);
    case 'group':
      document.translate(...shape.at);
      return drawShapes({ document, type }, shape.shapes);
    case 'text': {
      const { text, at, size, colour, bold, anchor, upright } = shape;
      if (upright) document.rotate(-90, { origin: [...at] });
      return type.draw(text, at, { size, colour, face: bold ? 'bold' : 'regular' }, anchor);
    }
  }
}

/** As vectors and real text. */
export function drawShapes(canvas: Canvas, shapes: readonly Shape[]): void {
  for (const shape of shapes) {
    canvas.document.save();
    drawShape(canvas, shape);
    canvas.document.restore();
  }
}

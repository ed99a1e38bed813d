import type { Shape, Size } from './drawing.ts';
import { layOutPlot, type Plot } from './plot.ts';

/** Escapes markup, and replaces the characters that XML cannot hold at all. */
function escapeXml(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

const short = (value: number): number => Number(value.toFixed(2));

function elementOf(shape: Shape): string {
  const colour = escapeXml(shape.colour);
  if (shape.kind === 'path') {
    const points = shape.points.map((point) => point.map(short).join(',')).join(' ');
    const dash = shape.dashed ? ' stroke-dasharray="4 2.5"' : '';
    return `<polyline points="${points}" fill="none" stroke="${colour}" stroke-width="${shape.width}"${dash}/>`;
  }
  const [x, y] = shape.at.map(short);
  if (shape.kind === 'dot') return `<circle cx="${x}" cy="${y}" r="${shape.radius}" fill="${colour}"/>`;
  const style = (shape.bold ? ' font-weight="bold"' : '') + (shape.upright ? ` transform="rotate(-90 ${x} ${y})"` : '');
  const place = `x="${x}" y="${y}" text-anchor="${shape.anchor}"`;
  return `<text ${place} font-size="${shape.size}" fill="${colour}"${style}>${escapeXml(shape.text)}</text>`;
}

/** A standalone SVG file whose text stays editable. Its size is in points. */
export function plotSvg(plot: Plot, size: Size = { width: 500, height: 280 }): string {
  const { width, height } = size;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}pt" height="${height}pt" viewBox="0 0 ${width} ${height}"`,
    ` font-family="DejaVu Sans, Verdana, Arial, sans-serif" stroke-linejoin="round" role="img">`,
    `<title>${escapeXml(plot.title ?? `${plot.yLabel} against ${plot.xLabel}`)}</title>`,
    `<rect width="${width}" height="${height}" fill="#ffffff"/>`,
    ...layOutPlot(plot, size).map(elementOf),
    '</svg>\n',
  ].join('\n');
}

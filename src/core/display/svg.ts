import type { Frame, Shape, Size } from './drawing.ts';
import { layOutPlot, type Plot } from './plot.ts';

/** Escapes markup, and replaces the characters that XML cannot hold at all. */
function escapeXml(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

const short = (value: number): number => Number(value.toFixed(2));

const boxOf = ({ x, y, width, height }: Frame): string =>
  `x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}"`;

function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

function elementOf(shape: Shape): string {
  if (shape.kind === 'group')
    return `<g transform="translate(${shape.at.map(short).join(' ')})">\n${shape.shapes.map(elementOf).join('\n')}\n</g>`;
  if (shape.kind === 'picture')
    return `<image ${boxOf(shape)} preserveAspectRatio="none" xlink:href="data:image/png;base64,${base64(shape.png)}"/>`;
  const colour = escapeXml(shape.colour);
  if (shape.kind === 'box') return `<rect ${boxOf(shape)} fill="${colour}" fill-opacity="${shape.opacity ?? 1}"/>`;
  if (shape.kind === 'outline') {
    const { x, y, width, height } = shape.clip;
    const stroke = `stroke="${colour}" stroke-width="${shape.width}" stroke-opacity="${shape.opacity ?? 1}"${shape.dashed ? ' stroke-dasharray="2.5 1.5"' : ''}`;
    return `<svg ${boxOf(shape.clip)} viewBox="${[x, y, width, height].map(short).join(' ')}"><path d="${shape.d}" fill="none" ${stroke}/></svg>`;
  }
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
export function drawingSvg(shapes: readonly Shape[], size: Size, title: string): string {
  const width = short(size.width);
  const height = short(size.height);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}pt" height="${height}pt" viewBox="0 0 ${width} ${height}"`,
    ` font-family="DejaVu Sans, Verdana, Arial, sans-serif" stroke-linejoin="round" role="img">`,
    `<title>${escapeXml(title)}</title>`,
    `<rect width="${width}" height="${height}" fill="#ffffff"/>`,
    ...shapes.map(elementOf),
    '</svg>\n',
  ].join('\n');
}

export function plotSvg(plot: Plot, size: Size = { width: 500, height: 280 }): string {
  return drawingSvg(layOutPlot(plot, size), size, plot.title ?? `${plot.yLabel} against ${plot.xLabel}`);
}

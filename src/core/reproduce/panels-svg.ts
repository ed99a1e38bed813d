import { encode } from 'fast-png';
import { statisticsOf, type Image } from '../image/image.ts';
import { averageOnto } from '../scanner/resample.ts';
import type { Pictures } from './experiments.ts';
import { labelOf } from './variants.ts';

const WIDTH_PT = 750;
const GAP_PT = 6;
const CAPTION_PT = 15;
/** Enough for a panel on a page. A full-size scan has sixteen times as many columns. */
const MOST_COLUMNS = 250;

/** From zero to the image's own peak, as PSNR compares them. */
function pngAddress({ data, shape, spacingMm }: Image, mostColumns: number): string {
  const height = shape[0];
  const width = Math.min(shape[1], mostColumns);
  const steps = spacingMm ?? [1, 1];
  const target = { shape: [height, width], spacingMm: [steps[0], (steps[1] * shape[1]) / width] };
  const values = averageOnto({ data, shape, spacingMm: steps }, target);
  const { max } = statisticsOf(values);
  const levels = Uint8Array.from(Uint8ClampedArray.from(values, (value) => (255 * value) / max));
  const png = encode({ width, height, data: levels, channels: 1 });
  return `data:image/png;base64,${btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(''))}`;
}

/** The phantom and each variant's image, to scale and with captions. A long, thin scan has its panels in rows. */
export function panelsSvg({ truth, images }: Pictures): string {
  const panels = [{ caption: 'Truth', image: truth }, ...images.map((each) => ({ ...each, caption: labelOf(each) }))];
  const [heightMm, widthMm] = truth.shape.map((length, axis) => length * (truth.spacingMm?.[axis] ?? 1));
  const perRow = widthMm > 3 * heightMm ? 1 : 5;
  const width = (WIDTH_PT - GAP_PT) / perRow - GAP_PT;
  const height = Math.round((width * heightMm) / widthMm);
  const heightPt = Math.ceil(panels.length / perRow) * (height + CAPTION_PT) + GAP_PT;
  const elements = panels.map(({ caption, image }, i) => {
    const x = (GAP_PT + (i % perRow) * (width + GAP_PT)).toFixed(1);
    const y = CAPTION_PT + Math.floor(i / perRow) * (height + CAPTION_PT);
    const box = `x="${x}" y="${y}" width="${width.toFixed(1)}" height="${height}" preserveAspectRatio="none"`;
    const address = pngAddress(image, (5 * MOST_COLUMNS) / perRow);
    return `<text x="${x}" y="${y - 3}">${caption}</text><image ${box} xlink:href="${address}"/>`;
  });
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"',
    ` width="${WIDTH_PT}pt" height="${heightPt}pt" viewBox="0 0 ${WIDTH_PT} ${heightPt}"`,
    ' font-family="DejaVu Sans, Verdana, Arial, sans-serif" font-size="8" fill="#222222">',
    `<rect width="${WIDTH_PT}" height="${heightPt}" fill="#ffffff"/>`,
    ...elements,
    '</svg>\n',
  ].join('\n');
}

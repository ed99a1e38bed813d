import { statisticsOf, type Image } from '../image/image.ts';
import { extractPlane } from '../image/planes.ts';

/** A thumbnail is always square. Whoever shows it stretches it to the scan's true proportions. */
export const THUMBNAIL_SIDE = 64;

/** Grey levels of the image, or of a volume's projection, averaged over boxes. */
export function thumbnailOf(image: Image): Uint8Array {
  const { data, shape } = extractPlane(image, { axis: 0, index: 'mip' });
  const span = (cell: number, length: number): [number, number] => {
    const first = Math.floor((cell * length) / THUMBNAIL_SIDE);
    return [first, Math.max(first + 1, Math.floor(((cell + 1) * length) / THUMBNAIL_SIDE))];
  };
  const means = Float32Array.from({ length: THUMBNAIL_SIDE ** 2 }, (_, index) => {
    const [top, bottom] = span(Math.floor(index / THUMBNAIL_SIDE), shape[0]);
    const [left, right] = span(index % THUMBNAIL_SIDE, shape[1]);
    let sum = 0;
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) sum += data[row * shape[1] + column];
    }
    return sum / ((bottom - top) * (right - left));
  });
  const { min, max } = statisticsOf(means);
  return Uint8Array.from(means, (mean) => (max > min ? Math.round((255 * (mean - min)) / (max - min)) : 128));
}

export function transposeThumbnail(levels: Uint8Array): Uint8Array {
  return levels.map(
    (_, index) => levels[(index % THUMBNAIL_SIDE) * THUMBNAIL_SIDE + Math.floor(index / THUMBNAIL_SIDE)],
  );
}

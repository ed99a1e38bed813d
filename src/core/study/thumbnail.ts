import { statisticsOf, type Image } from '../image/image.ts';
import { extractPlane } from '../image/planes.ts';
import { resample } from '../image/resample.ts';

/** A thumbnail is always square. Whoever shows it stretches it to the scan's true proportions. */
export const THUMBNAIL_SIDE = 64;

/** Grey levels of the image, or of a volume's projection. */
export function thumbnailOf(image: Image): Uint8Array {
  const means = resample(extractPlane(image, { axis: 0, index: 'mip' }), [THUMBNAIL_SIDE, THUMBNAIL_SIDE]);
  const { min, max } = statisticsOf(means);
  return Uint8Array.from(means, (mean) => (max > min ? Math.round((255 * (mean - min)) / (max - min)) : 128));
}

export function transposeThumbnail(levels: Uint8Array): Uint8Array {
  return levels.map(
    (_, index) => levels[(index % THUMBNAIL_SIDE) * THUMBNAIL_SIDE + Math.floor(index / THUMBNAIL_SIDE)],
  );
}

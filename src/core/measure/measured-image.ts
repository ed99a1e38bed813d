import type { Image } from '../image.ts';
import { extractPlane, type Plane } from '../planes.ts';
import type { SeriesId } from '../study/series.ts';

/** One of the images that are measured side by side, all on one grid. */
export interface MeasuredImage {
  readonly key: string;
  readonly label: string;
  readonly series: SeriesId;
  readonly image: Image;
}

export const isResult = (series: SeriesId): boolean => series !== 'reconstruction' && series !== 'truth';

/** The scan itself among its results. */
export function referenceOf<T extends { readonly series: SeriesId }>(images: readonly T[]): T | undefined {
  return images.find(({ series }) => series === 'reconstruction');
}

/** Remembers the last few things worked out from an image, for as long as its pixels live. */
export function createImageCache<T>(limit = 8): (image: Image, key: string, compute: () => T) => T {
  const caches = new WeakMap<Float32Array, Map<string, T>>();
  return (image, key, compute) => {
    const cache = caches.get(image.data) ?? new Map<string, T>();
    caches.set(image.data, cache);
    const fullKey = `${image.shape}/${image.spacingMm}/${image.driveAxis}/${key}`;
    const value = cache.get(fullKey) ?? compute();
    cache.delete(fullKey);
    cache.set(fullKey, value);
    if (cache.size > limit) cache.delete([...cache.keys()][0]);
    return value;
  };
}

const cachedPlane = createImageCache<Image>();

/** `extractPlane`, cheap enough to call on every move of the mouse. */
export function planeOf(image: Image, plane: Plane): Image {
  if (image.shape.length === 2) return image;
  return cachedPlane(image, `${plane.axis}/${plane.index}`, () => extractPlane(image, plane));
}

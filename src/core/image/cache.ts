import type { Image } from './image.ts';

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

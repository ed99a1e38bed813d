type Container = Record<string, unknown>;

/** Lists and object literals are plain. Anything else, such as an image's pixels, is compared by identity. */
function isPlain(value: unknown): value is Container {
  if (Array.isArray(value)) return true;
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function areOfOneKind(a: unknown, b: unknown): boolean {
  return isPlain(a) && isPlain(b) && Array.isArray(a) === Array.isArray(b);
}

/** Whether two values hold the same data. A field that is undefined counts as absent. */
export function isSameData(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!areOfOneKind(a, b)) return false;
  const first = a as Container;
  const second = b as Container;
  if (Array.isArray(first) && first.length !== second.length) return false;
  return Object.keys({ ...first, ...second }).every((key) => isSameData(first[key], second[key]));
}

/** Gives `next`, with every part that holds the same data as in `previous` replaced by that earlier part. */
export function sharingParts<T>(previous: unknown, next: T): T {
  if (previous === next || !areOfOneKind(previous, next)) return next;
  const earlier = previous as Container;
  const parts = Object.entries(next as Container).map(
    ([key, part]) => [key, sharingParts(earlier[key], part)] as const,
  );
  const isUnchanged =
    parts.length === Object.keys(earlier).length &&
    parts.every(([key, part]) => key in earlier && Object.is(part, earlier[key]));
  if (isUnchanged) return previous as T;
  if (parts.every(([key, part]) => Object.is(part, (next as Container)[key]))) return next;
  return (Array.isArray(next) ? parts.map(([, part]) => part) : Object.fromEntries(parts)) as T;
}

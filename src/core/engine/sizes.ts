export function isFastSize(length: number): boolean {
  let rest = length;
  for (const factor of [2, 3, 5]) while (rest > 1 && rest % factor === 0) rest /= factor;
  return rest === 1;
}

/** The first length from `atLeast` on with no prime factor above 5. Other lengths take several times as long. */
export function fastSize(atLeast: number): number {
  let length = Math.max(1, Math.ceil(atLeast));
  while (!isFastSize(length)) length++;
  return length;
}

/** [slices, rows, columns], with one slice for a 2-D shape. */
export function asVolume(shape: readonly number[]): [number, number, number] {
  return shape.length === 3 ? [shape[0], shape[1], shape[2]] : [1, shape[0], shape[1]];
}

/** Guards a back end against arrays that would take it out of bounds. */
export function checkFits(shape: readonly number[], padded: readonly number[], ...arrays: Float32Array[]): void {
  const [slices, rows, columns] = asVolume(shape);
  const fits = shape.length === padded.length && shape.every((length, axis) => length >= 1 && length <= padded[axis]);
  if (!fits || arrays.some((array) => array.length !== slices * rows * columns)) {
    throw new RangeError(`The arrays do not make ${shape.join(' × ')} within ${padded.join(' × ')}.`);
  }
}

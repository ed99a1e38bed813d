import { clamp } from '../numerics/statistics.ts';
import type { Frame, XY } from './drawing.ts';

export interface LabelRequest {
  /** For its middle, the best first. */
  readonly places: readonly XY[];
  readonly halfWidth: number;
}

/** Each label in turn takes the first of its places, or one beside those, that covers no other. Null if none is free. */
export function placeLabels(labels: readonly LabelRequest[], height: number, frame: Frame): (XY | null)[] {
  const taken: { at: XY; half: number }[] = [];
  return labels.map(({ places, halfWidth: half }) => {
    const isFree = ([x, y]: XY): boolean =>
      taken.every(
        (other) => Math.abs(other.at[0] - x) >= other.half + half || Math.abs(other.at[1] - y) > 0.9 * height,
      );
    const at = [
      ...places,
      ...places.flatMap(([x, y]): XY[] => [
        [x + half, y],
        [x - half, y],
      ]),
    ]
      .map(([x, y]): XY => [
        clamp(x, frame.x + half, Math.max(frame.x + half, frame.x + frame.width - half)),
        clamp(y, frame.y + height / 2, frame.y + frame.height - height / 2),
      ])
      .find(isFree);
    if (at) taken.push({ at, half });
    return at ?? null;
  });
}

import { least } from 'd3-array';
import { clamp } from '../numerics/statistics.ts';
import type { Frame, XY } from './drawing.ts';

export interface LabelRequest {
  /** For its middle, the best first. */
  readonly places: readonly XY[];
  readonly halfWidth: number;
}

/** What labels should keep off. */
interface Tracer {
  /** The brightest tracer in a box, as a share of the colour bar. */
  readonly shareIn: (box: Frame) => number;
  /** A label is left out rather than cover more than this. */
  readonly mostShare: number;
}

/** Tracer below this share of the colour bar can hardly be seen. */
const UNSEEN_SHARE = 0.12;

/**
 * Each label in turn takes the first of its places, or one beside those, that covers neither another label nor any tracer. Failing
 * that, it takes the place with the faintest tracer. It is null if none will do.
 */
export function placeLabels(
  labels: readonly LabelRequest[],
  height: number,
  frame: Frame,
  tracer?: Tracer,
): (XY | null)[] {
  const taken: { at: XY; half: number }[] = [];
  return labels.map(({ places, halfWidth: half }) => {
    const isFree = ([x, y]: XY): boolean =>
      taken.every(
        (other) => Math.abs(other.at[0] - x) >= other.half + half || Math.abs(other.at[1] - y) > 0.9 * height,
      );
    const shareAt = ([x, y]: XY): number =>
      tracer?.shareIn({ x: x - half, y: y - height / 2, width: 2 * half, height }) ?? 0;
    const beside = places.flatMap(([x, y]): XY[] => [
      [x + half, y],
      [x - half, y],
    ]);
    const inFrame = [...places, ...beside].map(([x, y]): XY => [
      clamp(x, frame.x + half, Math.max(frame.x + half, frame.x + frame.width - half)),
      clamp(y, frame.y + height / 2, frame.y + frame.height - height / 2),
    ]);
    const at =
      inFrame.find((place) => isFree(place) && shareAt(place) < UNSEEN_SHARE) ?? least(inFrame.filter(isFree), shareAt);
    if (!at || shareAt(at) > (tracer?.mostShare ?? 0)) return null;
    taken.push({ at, half });
    return at;
  });
}

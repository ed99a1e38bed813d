import { range } from 'd3-array';
import type { Vector } from '../../image/vector.ts';
import type { Imager } from '../objects/imager.ts';
import { combined, normalsOf, POINT_SPACING_PX, sectionPoints } from '../objects/round-shapes.ts';
import { type Polyline, stationAt } from './centreline.ts';

// Tracer fills a vessel evenly, so its amount per unit length is proportional to the area of its lumen.

/** A smooth change of the lumen's area. */
export interface Lesion {
  readonly position: number;
  /** Its full length at half of its depth. */
  readonly length: number;
  /** The share of the area that is lost at its middle. It is negative for a widening. */
  readonly depth: number;
  /** The exponent of its super-Gaussian form: 2 is a bell, and a large one has a flat floor. */
  readonly steepness: number;
}

/** The tracer fades out around a position, over a length. */
export interface End {
  readonly position: number;
  readonly length: number;
}

/** A round tube along a centreline. */
export interface Tube {
  readonly line: Polyline;
  readonly radius: number;
}

export interface Lumen {
  /** How much the healthy area grows from one end to the other, as a share of its value in the middle. */
  readonly taper: number;
  /** The width goes with this power of the area: ½ for a round lumen, and 1 for a flat channel. */
  readonly widthPower: number;
  readonly lesions: readonly Lesion[];
  /** Where the tracer begins and where it ends. */
  readonly ends: readonly End[];
}

/** The share of a lesion's depth that it has at a position. */
export function formOf({ position, length, steepness }: Omit<Lesion, 'depth'>, at: number): number {
  return 2 ** -(Math.abs((2 * (at - position)) / length) ** steepness);
}

export function healthyAreaAt({ taper }: Lumen, { length }: Polyline, position: number): number {
  return 1 + taper * (position / length - 0.5);
}

/** The lumen's area at a position, over the healthy area in the middle of the line. */
export function areaAt(lumen: Lumen, line: Polyline, position: number): number {
  return lumen.lesions.reduce(
    (area, lesion) => area * (1 - lesion.depth * formOf(lesion, position)),
    healthyAreaAt(lumen, line, position),
  );
}

/** The tracer per unit length at a position, and the width there over the tube's own. */
export type Filling = (position: number) => { amount: number; width: number };

/** Draws a tube from one position to another. */
export function drawTube(imager: Imager, { line, radius }: Tube, [from, to]: Vector, fillingAt: Filling): Float32Array {
  const step = Math.min(...imager.steps);
  const count = Math.max(2, Math.ceil(Math.abs(to - from) / step / POINT_SPACING_PX));
  const section = sectionPoints(imager.steps.length, radius / step);
  return imager.draw((add) => {
    for (const nth of range(count)) {
      const position = from + ((to - from) * (nth + 0.5)) / count;
      const { place, tangent } = stationAt(line, position);
      const normals = normalsOf(tangent);
      const { amount, width } = fillingAt(position);
      for (const { at, weight } of section)
        add(place, combined(normals, at, radius * width), (amount * weight * Math.abs(to - from)) / count);
    }
  });
}

export function fillingOf(lumen: Lumen, line: Polyline): Filling {
  const [first, last] = lumen.ends;
  const shareWithin = (distance: number, { length }: End): number => (1 + Math.tanh((2 * distance) / length)) / 2;
  return (position) => {
    const area = areaAt(lumen, line, position);
    const share = shareWithin(position - first.position, first) * shareWithin(last.position - position, last);
    return { amount: share * area, width: Math.max(area, 0) ** lumen.widthPower };
  };
}

import { range } from 'd3-array';
import { type Affine, affineFrom, invert, transformPoint } from '../../image/affine.ts';
import { createImage, type Image, pixelCount } from '../../image/image.ts';
import type { Vector } from '../../image/vector.ts';

// A mouse of ellipsoids, lying prone. Places are in LPS millimetres, from the middle of its trunk.

export interface Ellipsoid {
  readonly centre: Vector;
  readonly radii: Vector;
}

const at = (centre: Vector, ...radii: number[]): Ellipsoid => ({
  centre,
  radii: [0, 1, 2].map((axis) => radii[axis] ?? radii[0]),
});
const bothSides = (parts: readonly Ellipsoid[]): Ellipsoid[] =>
  parts.flatMap((part) => [part, { ...part, centre: part.centre.with(0, -part.centre[0]) }]);

/** Balls along a path, from share 0 to share 1 of it. */
const along = (count: number, place: (share: number) => Vector, radius: number): Ellipsoid[] =>
  Array.from({ length: count }, (_, nth) => at(place(nth / (count - 1)), radius));
const rod = (from: Vector, to: Vector, radius: number): Ellipsoid[] =>
  along(24, (share) => from.map((start, axis) => start + share * (to[axis] - start)), radius);

const LIMBS = [
  [
    [7, -2, 17],
    [14, -4, 21],
  ],
  [
    [14, -4, 21],
    [14, -5, 29],
  ],
  [
    [6, 1, -20],
    [14, -3, -17],
  ],
  [
    [14, -3, -17],
    [15, -5, -30],
  ],
];
const rib = (z: number): Ellipsoid[] => {
  const width = 10.5 * Math.sqrt(1 - (z / 30) ** 2);
  return along(40, (share) => [width * Math.sin(2.4 * share), 0.7 * width * Math.cos(2.4 * share), z - 3 * share], 0.4);
};

export const LIVER = [at([-3, -1, 3], 6, 4, 3.5), at([4, -1, 4], 4, 3.5, 2.5)];
/** Under the skin of the left flank. */
export const GRAFT = at([7, 2, -15], 1.8);
/** Beads of tracer and contrast agent beside the animal. */
export const FIDUCIALS = [at([-17, -4, 8], 1), at([17, -4, -4], 1), at([-9, -4, -35], 1)];

/** A dilution series, scanned without the mouse. */
export const STANDARDS = [20, 10, 5, 1.25].map((ironUg, nth) => ({ ball: at([0, 0, 30 - 20 * nth], 1.5), ironUg }));

/** Each mouse's graft starts with some iron, and loses half of it in so many days. */
export const CELL_TRACKING_MICE = [
  { name: 'C1', group: 'Control', graftUg: 16, halfLifeDays: 9 },
  { name: 'C2', group: 'Control', graftUg: 14.5, halfLifeDays: 11 },
  { name: 'C3', group: 'Control', graftUg: 15.5, halfLifeDays: 10.5 },
  { name: 'T1', group: 'Treated', graftUg: 15, halfLifeDays: 4.5 },
  { name: 'T2', group: 'Treated', graftUg: 16.5, halfLifeDays: 5 },
  { name: 'T3', group: 'Treated', graftUg: 14, halfLifeDays: 4.2 },
];

/** Later parts cover earlier ones. Values are Hounsfield units. */
const TISSUES: readonly (readonly [number, readonly Ellipsoid[]])[] = [
  [
    40,
    [
      at([0, 0, 2], 12, 9, 25),
      at([0, 0, -13], 12.5, 9, 15),
      at([0, 0, 29], 7.5, 6.5, 10),
      at([0, -1, 36], 3.5, 3.5, 7),
    ],
  ],
  [
    40,
    [
      ...bothSides([at([7, 4, 27], 3.5, 0.8, 3), ...LIMBS.flatMap(([from, to]) => rod(from, to, 2))]),
      ...rod([0, 2, -26], [3, 0, -44], 1.3),
    ],
  ],
  [-550, bothSides([at([4, 1, 13], 3.8, 4.5, 6)])],
  [110, [...LIVER, at([1, -2, 12], 2.8, 2.8, 3.5), GRAFT]],
  [
    900,
    [
      at([0, 0.5, 30], 5, 4.5, 7),
      at([0, -1, 37], 2, 2, 4.5),
      ...along(30, (share) => [0, 7 - 18 * (share - 0.5) ** 2, 23 - 50 * share], 0.95),
    ],
  ],
  [40, [at([0, 0.5, 29.5], 4.3, 3.8, 5.8)]],
  [
    800,
    bothSides([
      ...[6, 8.5, 11, 13.5, 16, 18.5].flatMap(rib),
      ...LIMBS.flatMap(([from, to]) => rod(from, to, 0.6)),
      ...rod([2, 3, -16], [6, 1, -23], 0.8),
    ]),
  ],
  [1200, FIDUCIALS],
];

/** A coronal grid, with the head at the top, that is centred on the mouse. */
export function coronalImage(shape: readonly number[], stepMm: number, fill = 0): Image {
  const [slices, rows, columns] = shape.map((length) => ((length - 1) * stepMm) / 2);
  const affineLps = affineFrom(
    [
      [0, stepMm, 0],
      [0, 0, -stepMm],
      [stepMm, 0, 0],
    ],
    [-columns, -slices, rows],
  );
  return createImage(new Float32Array(pixelCount(shape)).fill(fill), shape, {
    spacingMm: shape.map(() => stepMm),
    affineLps,
  });
}

/** The indices of the voxels whose centres lie in any of the ellipsoids. */
export function voxelsIn({ shape, affineLps }: Image, parts: readonly Ellipsoid[]): number[] {
  const toIndex = invert(affineLps as Affine);
  const voxels = new Set<number>();
  for (const { centre, radii } of parts) {
    const middle = transformPoint(toIndex, centre);
    const reach = toIndex.slice(0, 3).map((row) => Math.hypot(...radii.map((radius, axis) => radius * row[axis])));
    const [slices, rows, columns] = middle.map((index, axis) =>
      range(Math.max(0, Math.ceil(index - reach[axis])), Math.min(shape[axis], Math.floor(index + reach[axis]) + 1)),
    );
    const offset = (index: number, axis: number): number => ((index - middle[axis]) / reach[axis]) ** 2;
    for (const slice of slices)
      for (const row of rows)
        for (const column of columns)
          if (offset(slice, 0) + offset(row, 1) + offset(column, 2) <= 1)
            voxels.add((slice * shape[1] + row) * shape[2] + column);
  }
  return [...voxels];
}

export function mouseCt(): Image {
  const ct = coronalImage([80, 300, 140], 0.3, -1000);
  for (const [value, parts] of TISSUES) for (const voxel of voxelsIn(ct, parts)) ct.data[voxel] = value;
  return ct;
}

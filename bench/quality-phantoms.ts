// Random phantoms in two or three dimensions, drawn from a seed.
import { createImage, pixelCount, stridesOf, type Image } from '../src/core/image/image.ts';

/** A uniform number between two bounds. */
export type Random = (low: number, high: number) => number;

export function seededRandom(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1);
  return (low, high) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return low + ((high - low) * ((bits ^ (bits >>> 15)) >>> 0)) / 2 ** 32;
  };
}

/** A rod with round ends, in millimetres from the FOV's centre. A soft one fades as a Gaussian of σ = radius. */
export interface Rod {
  from: number[];
  to: number[];
  radius: number;
  level: number;
  soft?: boolean;
}

type Maker = (random: Random, fovMm: number[]) => Rod[];

const ball = (at: number[], radius: number, level: number): Rod => ({ from: at, to: at, radius, level });
const pointIn = (random: Random, fovMm: number[], share: number): number[] =>
  fovMm.map((length) => length * random(-share, share));
const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((value, axis) => value - b[axis]));

const vessels: Maker = (random, fovMm) => {
  const end = pointIn(random, fovMm, 0.3).map((mm, axis) => mm + Math.sign(mm) * 0.06 * fovMm[axis]);
  const rods = [{ from: end, to: end.map((mm) => -mm * random(0.5, 1)), radius: random(0.9, 1.4), level: 1 }];
  for (let branch = 0; branch < 4; branch++) {
    const parent = rods[branch >> 1];
    const along = random(0.2, 0.9);
    const from = parent.from.map((mm, axis) => mm + along * (parent.to[axis] - mm));
    rods.push({ from, to: pointIn(random, fovMm, 0.38), radius: parent.radius * random(0.6, 0.85), level: 1 });
  }
  return rods;
};

const vials: Maker = (random, fovMm) => {
  const rods: Rod[] = [];
  for (let attempt = 0; rods.length < 4 && attempt < 200; attempt++) {
    const at = pointIn(random, fovMm, 0.35);
    if (rods.some(({ from }) => distance(from, at) < 7)) continue;
    rods.push(ball(at, random(0.8, 1.8), [1, random(0.5, 0.9), random(0.25, 0.5), random(0.1, 0.25)][rods.length]));
  }
  return rods;
};

export const PHANTOM_MAKERS = {
  vessels,
  vials,
  ring: (random, fovMm) => {
    const radius = Math.min(...fovMm) * random(0.15, 0.3);
    const thickness = random(0.7, 1.3);
    const centre = pointIn(random, fovMm, 0.08);
    const at = (step: number): number[] =>
      centre.map((mm, axis) => mm + radius * Math.cos((Math.PI * step) / 16 + (axis * Math.PI) / 2));
    return Array.from({ length: 32 }, (_, step) => ({ from: at(step), to: at(step + 1), radius: thickness, level: 1 }));
  },
  /** A large, dim organ and two hot spots. */
  organ: (random, fovMm) => [
    { from: pointIn(random, fovMm, 0.15), to: pointIn(random, fovMm, 0.15), radius: random(4, 6), level: 0.4 },
    ball(pointIn(random, fovMm, 0.12), random(1.2, 2), 1),
    ball(pointIn(random, fovMm, 0.35), random(1.2, 2), 0.7),
  ],
  /** Nothing here has an edge, which is what the auto method expects least. */
  clouds: (random, fovMm) =>
    [1, 0.7, 0.5, 0.4].map((level) => ({ ...ball(pointIn(random, fovMm, 0.3), random(0.8, 2.5), level), soft: true })),
  /** A vial that the FOV's edge cuts, and a vessel that runs out of the FOV. */
  edge: (random, fovMm) => {
    const onEdge = (axis: number): number[] =>
      pointIn(random, fovMm, 0.3).with(axis, Math.sign(random(-1, 1)) * fovMm[axis] * random(0.47, 0.5));
    return [
      ball(onEdge(fovMm.length - 1), random(1.4, 2), 1),
      { from: onEdge(0), to: pointIn(random, fovMm, 0.2), radius: random(0.8, 1.2), level: 0.8 },
      ball(pointIn(random, fovMm, 0.3), random(1, 1.5), 0.6),
    ];
  },
} satisfies Record<string, Maker>;

/** Where rods overlap, the highest level counts. Edges are one pixel soft. */
export function drawRods(rods: Rod[], shape: number[], spacingMm: number[]): Image {
  const data = new Float32Array(pixelCount(shape));
  const strides = stridesOf(shape);
  const softMm = Math.max(...spacingMm);
  const offset = shape.map(() => 0);
  for (const { from, to, radius, level, soft } of rods) {
    const run = to.map((mm, axis) => mm - from[axis]);
    const lengthSquared = distance(from, to) ** 2 || 1;
    for (let i = 0; i < data.length; i++) {
      let along = 0;
      for (let axis = 0; axis < shape.length; axis++) {
        const index = Math.floor(i / strides[axis]) % shape[axis];
        offset[axis] = (index - (shape[axis] - 1) / 2) * spacingMm[axis] - from[axis];
        along += (offset[axis] * run[axis]) / lengthSquared;
      }
      along = Math.min(Math.max(along, 0), 1);
      let squared = 0;
      for (let axis = 0; axis < shape.length; axis++) squared += (offset[axis] - along * run[axis]) ** 2;
      const cover = soft ? Math.exp(-squared / 2 / radius ** 2) : 0.5 + (radius - Math.sqrt(squared)) / softMm;
      data[i] = Math.max(data[i], level * Math.min(cover, 1));
    }
  }
  return createImage(data, shape, { spacingMm });
}

// Balls of tracer under an ideal collinear PSF, with the drive axis along the columns.
import type { Engine } from '../src/core/engine/engine.ts';
import { createImage, type Image, pixelCount } from '../src/core/image/image.ts';
import { scaleBy, toUnitPeak } from '../src/core/image/scale.ts';
import type { PsfModel } from '../src/core/psf/model.ts';
import { blurWith } from './quality-scans.ts';

export interface Ball {
  /** From the corner of the field of view. */
  atMm: number[];
  diameterMm: number;
  amount: number;
}

export function collinearPsf(scaleMm: number[], stepMm: number): PsfModel {
  return { family: 'collinear', driveAxis: 2, scalePx: scaleMm.map((scale) => scale / stepMm) };
}

function ballCover([slices, rows, columns]: number[], stepMm: number, { atMm, diameterMm }: Ball): Float32Array {
  const cover = new Float32Array(slices * rows * columns);
  const squared = (index: number, axis: number): number => (index + 0.5 - atMm[axis] / stepMm) ** 2;
  for (let slice = 0, at = 0; slice < slices; slice++) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const distancePx = Math.sqrt(squared(slice, 0) + squared(row, 1) + squared(column, 2));
        cover[at++] = Math.min(Math.max(diameterMm / 2 / stepMm + 0.5 - distancePx, 0), 1);
      }
    }
  }
  return cover;
}

/** Their scan without noise, at a peak of one. */
export function blurredBalls(engine: Engine, shape: number[], stepMm: number, balls: Ball[], scaleMm: number[]): Image {
  const data = new Float32Array(pixelCount(shape));
  for (const ball of balls) {
    const cover = ballCover(shape, stepMm, ball);
    scaleBy(cover, ball.amount / cover.reduce((sum, share) => sum + share)).forEach((share, i) => (data[i] += share));
  }
  const tracer = createImage(data, shape, { spacingMm: shape.map(() => stepMm) });
  const scan = blurWith(engine, tracer, collinearPsf(scaleMm, stepMm));
  return { ...scan, data: toUnitPeak(scan.data).values };
}

import { gzipSync } from 'node:zlib';
import type { Grid } from '../../core/image/image.ts';
import type { Scan } from '../../core/scan.ts';
import { joinBytes } from '../io/bytes.ts';
import { exportCaption, liesAsRead } from '../scan/details.ts';
import { type Placement, placementSchema } from './space.ts';

const [FLOAT32, MILLIMETRES, SCANNER_SPACE] = [16, 2, 1];
const VOXEL_OFFSET = 352;

/** Axes along x, y and z from the origin. A plane has no known thickness, so it gets its finest step. */
function plainPlacement({ shape, spacingMm }: Grid): Omit<Placement, 'shape' | 'spacingMm'> {
  const [x, y, z = Math.min(x, y)] = [...(spacingMm ?? [1, 1])].reverse();
  const code = spacingMm ? SCANNER_SPACE : 0;
  return {
    lengths: [...[...shape].reverse(), 1].slice(0, 3),
    steps: [x, y, z],
    qformCode: code,
    sformCode: code,
    handedness: 1,
    transforms: [0, 0, 0, 0, 0, 0, x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0],
  };
}

/** NIfTI-1 in one file, with Float32 voxels and the columns along x. */
export function writeNifti({ frames, details }: Scan, description: string | undefined): Uint8Array {
  const [grid] = frames;
  const source = placementSchema.safeParse(details.source?.nifti).data;
  const place = source && liesAsRead(grid, source) ? source : plainPlacement(grid);
  const axisCount = frames.length > 1 ? 4 : place.lengths[2] > 1 ? 3 : 2;

  const header = Buffer.alloc(VOXEL_OFFSET);
  const shorts = (at: number, ...values: number[]): void =>
    values.forEach((value, i) => header.writeInt16LE(value, at + 2 * i));
  const floats = (at: number, ...values: number[]): void =>
    values.forEach((value, i) => header.writeFloatLE(value, at + 4 * i));
  const formCode = (code: number): number => (code >= 0 && code <= 5 ? code : 0);
  header.writeInt32LE(VOXEL_OFFSET - 4, 0);
  shorts(40, axisCount, ...place.lengths, frames.length, 1, 1, 1);
  shorts(70, FLOAT32, 32);
  floats(76, place.handedness, ...place.steps, 1, 1, 1, 1);
  floats(108, VOXEL_OFFSET, 1, 0);
  header[123] = grid.spacingMm ? MILLIMETRES : 0;
  header.write(exportCaption(details, description), 148, 79);
  shorts(252, formCode(place.qformCode), formCode(place.sformCode));
  floats(256, ...place.transforms);
  header.write('n+1', 344);
  return joinBytes([header, ...frames.map(({ data }) => data)]);
}

export function writeGzippedNifti(scan: Scan, description: string | undefined): Uint8Array {
  return joinBytes([gzipSync(writeNifti(scan, description), { level: 1 })]);
}

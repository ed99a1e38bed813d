import { gzipSync } from 'node:zlib';
import { quat } from 'gl-matrix';
import { z } from 'zod';
import { type Affine, affineFrom, handednessOf, originOf, stepsOf } from '../../core/image/affine.ts';
import { greatestDistanceMm, inThreeAxes, SAME_PLACE_MM } from '../../core/image/place.ts';
import { norm, times, unit } from '../../core/image/vector.ts';
import type { Scan } from '../../core/scan.ts';
import { joinBytes } from '../io/bytes.ts';
import { exportCaption } from '../scan/details.ts';
import { qformSteps, rasToLps } from './space.ts';

const FLOAT32 = 16;
const MILLIMETRES = 2;
const SECONDS = 8;
const SCANNER_SPACE = 1;
const VOXEL_OFFSET = 352;

const codeSchema = z.int().min(1).max(5).optional().catch(undefined);
/** Which space the source's affine led to. */
const sourceSchema = z.object({ qformCode: codeSchema, sformCode: codeSchema }).catch({});

/** From [x, y, z] indices to RAS. */
function sformFor(affineLps: Affine): Affine {
  return affineFrom(stepsOf(affineLps).reverse().map(rasToLps), rasToLps(originOf(affineLps)));
}

/** The quaternion's b, c and d. Null if the voxels are sheared or of other sizes, which a qform cannot say. */
function qformFor(sform: Affine, sizes: readonly number[], lengths: readonly number[]): number[] | null {
  const handedness = Math.sign(handednessOf(sform));
  const rotation = stepsOf(sform).flatMap((step, axis) => times(unit(step), axis === 2 ? handedness : 1));
  const quaternion = unit([...quat.fromMat3([], rotation)]);
  // Readers work a out from b, c and d. At a half turn those are rounded up, or a would come out as the root of their error.
  const margin = Math.abs(quaternion[3]) < 1e-4 ? 1 + 5e-8 : 1;
  const bcd = times(quaternion, quaternion[3] < 0 ? -margin : margin)
    .slice(0, 3)
    .map(Math.fround);
  const qform = affineFrom(qformSteps(bcd, sizes, handedness), originOf(sform));
  return greatestDistanceMm(qform, sform, lengths) <= SAME_PLACE_MM / 2 ? bcd : null;
}

/** NIfTI-1 in one file, with Float32 voxels and the columns along x. A scan with no place gets codes of zero. */
export function writeNifti({ frames, details }: Scan, description: string | undefined): Uint8Array {
  const [{ shape, spacingMm, affineLps }] = frames;
  const lengths = inThreeAxes(shape, 1).reverse();
  const sform = affineLps && sformFor(affineLps);
  // A plane of no known thickness gets its finer step.
  const sizes = lengths.map(
    (_, axis) => spacingMm?.at(-1 - axis) ?? (sform ? norm(stepsOf(sform)[axis]) : Math.min(...(spacingMm ?? [1]))),
  );
  const frameSeconds = frames.length > 1 ? details.frameSeconds : undefined;
  // ITK gives an image of two axes only two coordinates.
  const axisCount = frames.length > 1 ? 4 : sform ? 3 : shape.length;

  const header = Buffer.alloc(VOXEL_OFFSET);
  const shorts = (at: number, ...values: number[]): void =>
    values.forEach((value, i) => header.writeInt16LE(value, at + 2 * i));
  const floats = (at: number, ...values: number[]): void =>
    values.forEach((value, i) => header.writeFloatLE(value, at + 4 * i));
  header.writeInt32LE(VOXEL_OFFSET - 4, 0);
  shorts(40, axisCount, ...lengths, frames.length, 1, 1, 1);
  shorts(70, FLOAT32, 32);
  floats(76, sform ? Math.sign(handednessOf(sform)) : 1, ...sizes, frameSeconds ?? 1, 1, 1, 1);
  floats(108, VOXEL_OFFSET, 1, 0);
  header[123] = (spacingMm ? MILLIMETRES : 0) | (frameSeconds ? SECONDS : 0);
  header.write(exportCaption(details, description), 148, 79);
  if (sform) {
    const { qformCode, sformCode } = sourceSchema.parse(details.source?.nifti);
    const code = sformCode ?? qformCode ?? SCANNER_SPACE;
    const bcd = qformFor(sform, sizes, lengths);
    shorts(252, bcd ? code : 0, code);
    floats(256, ...(bcd ?? [0, 0, 0]), ...originOf(sform), ...sform.slice(0, 3).flat());
  }
  header.write('n+1', 344);
  return joinBytes([header, ...frames.map(({ data }) => data)]);
}

export function writeGzippedNifti(scan: Scan, description: string | undefined): Uint8Array {
  return joinBytes([gzipSync(writeNifti(scan, description), { level: 1 })]);
}

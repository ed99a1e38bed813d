import { onWorkingGrid } from '../../core/band/grids.ts';
import { formatShape, pixelCount, withData, type Grid, type Image } from '../../core/image/image.ts';
import { hasShapeOf, onScanGrid } from '../../core/image/interpolate.ts';
import { shownGrid, shownImage } from '../../core/study/geometry.ts';
import type { ResultRecord, ScanRecord } from '../../core/study/records.ts';
import { toArrayBuffer } from '../../formats/io/bytes.ts';
import type { Database } from './database.ts';
import { DamageError, NotFoundError } from './failures.ts';
import { sha256 } from './rows.ts';
import { selectScanPixels, type StoredPixels } from './scan-pixels.ts';

/** Values are stored as little-endian float32, which is how every platform that Electron runs on holds them. */
export function storedPixels(data: Float32Array | Uint8Array): StoredPixels {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  return { sha256: sha256(bytes), bytes };
}

export function checkSize(data: Float32Array, { shape }: Pick<Grid, 'shape'>): void {
  if (data.length !== pixelCount(shape))
    throw new RangeError(`${data.length} values do not fill ${formatShape(shape)}.`);
}

function checkedBytes(row: unknown, what: string): Uint8Array<ArrayBuffer> {
  if (!row) throw new NotFoundError(`${what} is not in the database. Open the study again.`);
  const stored = row as StoredPixels;
  if (sha256(stored.bytes) !== stored.sha256) throw new DamageError(`${what} fails its checksum`);
  return new Uint8Array(toArrayBuffer(stored.bytes));
}

function imageFrom(row: unknown, grid: Grid, what: string): Image {
  const bytes = checkedBytes(row, what);
  if (bytes.length !== 4 * pixelCount(grid.shape)) throw new DamageError(`${what} has the wrong size`);
  return withData(grid, new Float32Array(bytes.buffer));
}

/** A frame, or a simulation's truth, as the user has laid it out. */
export function readScanImage(db: Database, study: number, scan: ScanRecord, frame: number | 'truth'): Image {
  const [kind, index] = frame === 'truth' ? ['truth', 0] : ['frame', frame];
  const row = selectScanPixels(db, { study, scan: scan.number, kind, frame: index });
  const what = `${frame === 'truth' ? 'the truth' : `frame ${frame}`} of scan ${scan.number} in study ${study}`;
  return shownImage(imageFrom(row, scan.origin.grid, what), scan.geometry);
}

export function readThumbnail(db: Database, study: number, scan: number): Uint8Array<ArrayBuffer> {
  const row = selectScanPixels(db, { study, scan, kind: 'thumbnail', frame: 0 });
  return checkedBytes(row, `the thumbnail of study ${study}`);
}

/** The shape that a result's values fill: that of its working grid, unless they are on the scan's own pixels. */
export function storedShapeOf(
  count: number,
  { outcome }: Pick<ResultRecord, 'outcome'>,
  { shape }: Grid,
): readonly number[] {
  const working = outcome.workingShape ?? [];
  const isWithinScan = working.length === shape.length && working.every((length, axis) => length <= shape[axis]);
  return isWithinScan && count === pixelCount(working) ? working : shape;
}

/** A result or its residual as it is stored, which may be on a working grid. */
export function readStoredResult(
  db: Database,
  study: number,
  scan: ScanRecord,
  result: ResultRecord,
  kind: 'image' | 'residual' = 'image',
): Image {
  const row = db
    .prepare('SELECT sha256, bytes FROM result_pixels WHERE study = ? AND result = ? AND kind = ?')
    .get(study, result.number, kind);
  const what = `the ${kind} of result ${result.number} in study ${study}`;
  const grid = shownGrid(scan.origin.grid, result.geometry);
  const shape = storedShapeOf(((row as StoredPixels | undefined)?.bytes.length ?? 0) / 4, result, grid);
  return onWorkingGrid(imageFrom(row, { ...grid, shape }, what), grid);
}

/** A result or its residual on its scan's pixels. */
export function readResultImage(
  db: Database,
  study: number,
  scan: ScanRecord,
  result: ResultRecord,
  kind: 'image' | 'residual' = 'image',
): Image {
  const stored = readStoredResult(db, study, scan, result, kind);
  if (hasShapeOf(stored, shownGrid(scan.origin.grid, result.geometry))) return stored;
  return onScanGrid(stored, readScanImage(db, study, { ...scan, geometry: result.geometry }, result.frame));
}

import type { PixelStore } from '../../core/analysis/store.ts';
import { onWorkingGrid } from '../../core/band/grids.ts';
import { formatShape, pixelCount, withData, type Grid, type Image } from '../../core/image/image.ts';
import { shownGrid } from '../../core/study/geometry.ts';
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

function readOriginal(db: Database, scan: ScanRecord, frame: number | 'truth'): Image {
  const key = frame === 'truth' ? { kind: 'truth', frame: 0 } : { kind: 'frame', frame };
  const what = `${frame === 'truth' ? 'the truth' : `frame ${frame}`} of the scan “${scan.name}”`;
  return imageFrom(selectScanPixels(db, { scan: scan.id, ...key }), scan.origin.grid, what);
}

export function readThumbnail(db: Database, { id, name }: ScanRecord): Uint8Array<ArrayBuffer> {
  return checkedBytes(selectScanPixels(db, { scan: id, kind: 'thumbnail', frame: 0 }), `the thumbnail of “${name}”`);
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

function readMade(db: Database, scan: ScanRecord, result: ResultRecord, kind: 'result' | 'residual'): Image {
  const row = db
    .prepare('SELECT sha256, bytes FROM result_pixels WHERE result = ? AND kind = ?')
    .get(result.id, kind === 'result' ? 'image' : kind);
  const what = `a ${kind} of the scan “${scan.name}”`;
  const grid = shownGrid(scan.origin.grid, result.geometry);
  const shape = storedShapeOf(((row as StoredPixels | undefined)?.bytes.length ?? 0) / 4, result, grid);
  return onWorkingGrid(imageFrom(row, { ...grid, shape }, what), grid);
}

/** The library's pixels. Each is checked against its checksum as it is read. */
export function pixelsIn(db: Database): PixelStore {
  return {
    readOriginal: (scan, frame) => readOriginal(db, scan, frame),
    readMade: (scan, result, kind) => readMade(db, scan, result, kind),
  };
}

import { type Image, withData } from '../image/image.ts';
import { hasShapeOf, onScanGrid } from '../image/interpolate.ts';
import { transposeImage } from '../image/planes.ts';
import type { Raster } from '../image/resample.ts';
import { InputError } from '../errors.ts';
import type { CalibrationRecord } from '../study/calibration.ts';
import { shownGrid, shownImage } from '../study/geometry.ts';
import type { PixelAddress } from '../study/images.ts';
import type { NewResult, ResultRecord, ScanRecord, Study } from '../study/records.ts';
import { gridOfScan, scanOf } from '../study/scans.ts';
import type { Trust } from '../trust/verdict.ts';

/** The kind of thing that is cached, and then all that decides it. */
export type CacheKey = readonly [kind: string, ...inputs: unknown[]];

/** Where a study's pixels are kept. */
export interface PixelStore {
  /** A frame, or a simulation's truth, as it was read. */
  readOriginal(scan: ScanRecord, frame: number | 'truth'): Image;
  /** A result or its residual as it was made, which may have been on a working grid. */
  readMade(scan: ScanRecord, result: ResultRecord, kind: 'result' | 'residual'): Image;
}

/** Where an analysis finds a study's pixels, and leaves what it has made. One form is the library, and one is memory. */
export interface StudyStore extends PixelStore {
  addResult(result: NewResult, pixels: Float32Array): Promise<ResultRecord>;
  addTrust(resultId: string, trust: Trust, residual: Float32Array): Promise<void>;
  /** What `make` gives, which is made only if it is not cached for this scan. */
  cached<T>(scanId: string, key: CacheKey, make: () => Promise<T>): Promise<T>;
  /** The library's present version of a calibration. */
  latestCalibration(id: string): CalibrationRecord | null;
}

function resultOf({ results }: Pick<Study, 'results'>, id: string): ResultRecord {
  const result = results.find((each) => each.id === id);
  if (!result) throw new InputError('that result is no longer in the study. A later run may have replaced it.');
  return result;
}

export function readFrame(store: PixelStore, scan: ScanRecord, frame: number | 'truth'): Image {
  return shownImage(store.readOriginal(scan, frame), scan.geometry);
}

/** Values that were made with a result's geometry, with their rows and columns as the scan now lies. */
export function turnedLikeScan(raster: Raster, result: ResultRecord, scan: ScanRecord): Raster {
  if (result.geometry.transposed === scan.geometry.transposed) return raster;
  const { data, shape } = transposeImage({ ...shownGrid(scan.origin.grid, result.geometry), ...raster });
  return { data, shape };
}

/** Stored pixels on their scan's grid, as the user has laid that out. */
export function readImage(store: PixelStore, study: Pick<Study, 'scans' | 'results'>, address: PixelAddress): Image {
  if ('scan' in address)
    return readFrame(store, scanOf(study, address.scan), address.kind === 'frame' ? address.frame : 'truth');
  const result = resultOf(study, address.result);
  const scan = scanOf(study, result.scan);
  const grid = gridOfScan(scan);
  const made = turnedLikeScan(store.readMade(scan, result, address.kind), result, scan);
  return hasShapeOf(made, grid) ? withData(grid, made.data) : onScanGrid(made, readFrame(store, scan, result.frame));
}

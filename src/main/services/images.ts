import type { Image } from '../../core/image/image.ts';
import type { PsfSource } from '../../core/psf/source.ts';
import type { PsfChoice } from '../../core/study/records.ts';
import type { PixelAddress } from '../../core/study/sources.ts';
import type { Database } from '../store/database.ts';
import { readResultImage, readScanImage } from '../store/pixels.ts';
import { readResult } from '../store/results.ts';
import { readScan } from '../store/scans.ts';

export function readImage(db: Database, study: number, address: PixelAddress): Image {
  if ('scan' in address) {
    const frame = address.kind === 'frame' ? address.frame : 'truth';
    return readScanImage(db, study, readScan(db, study, address.scan), frame);
  }
  const result = readResult(db, study, address.result);
  const kind = address.kind === 'result' ? 'image' : 'residual';
  return readResultImage(db, study, readScan(db, study, result.scan), result, kind);
}

/** A stored choice of PSF, with a measured one's pixels. */
export function readPsf(db: Database, study: number, choice: Exclude<PsfChoice, { kind: 'blind' }>): PsfSource {
  if (choice.kind !== 'measured') return choice;
  const scan = { ...readScan(db, study, choice.scan), geometry: choice.geometry };
  return { kind: 'measured', name: scan.name, image: readScanImage(db, study, scan, 0) };
}

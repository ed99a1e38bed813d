import { analysisFor } from './analysis.ts';
import { readScanFile } from './scan.ts';
import type { ReadOptions, Scan, Study, StudyAnalysis } from './types.ts';

export type * from './types.ts';

/** Reads the scan in a file, or in a folder that holds one DICOM series. Bad input rejects with an error named `InputError`. */
export function readScan(path: string, options: ReadOptions = {}): Promise<Scan> {
  return readScanFile(path, options);
}

/** Deblurs and measures scans with the window's defaults. Bad input rejects with an error named `InputError`. */
export function analyseStudy(study: Study): Promise<StudyAnalysis> {
  return analysisFor(study);
}

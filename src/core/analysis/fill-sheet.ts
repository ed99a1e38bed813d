import { greatest } from 'd3-array';
import { applySheet, isStandardRole } from '../edits/sheet.ts';
import { middleIndex } from '../image/place.ts';
import { placeInImage } from '../image/planes.ts';
import { isSameData } from '../plain-data.ts';
import { type ParsedChange, parseChanges } from '../sheet/check-changes.ts';
import type { SheetChange } from '../sheet/columns.ts';
import { standardMarksOf } from '../sheet/study-cells.ts';
import type { ScanRecord, Study } from '../study/records.ts';
import { gridOfScan, scanOf } from '../study/scans.ts';
import type { AnalysisHost } from './choose-psf.ts';
import { readFrame } from './store.ts';

/** A sheet that has been understood, and whose standards have been found. */
export interface PreparedSheet {
  /** It may be given a later state of the study than the one that it was prepared for. */
  readonly apply: (study: Study) => Study;
  readonly warnings: readonly string[];
}

interface PlacedStandard {
  readonly scan: ScanRecord;
  readonly at: readonly number[];
}

function markedStandardsOf(study: Study): PlacedStandard[] {
  return study.scans.flatMap((scan) =>
    standardMarksOf(scan).flatMap((mark) => {
      const at = 'at' in mark && placeInImage(gridOfScan(scan), mark.plane, mark.at);
      return at ? { scan, at } : [];
    }),
  );
}

/** A blank, or a standard too faint to be found, is measured where the brightest standard of the same pixels lies. */
function usualPlace(scan: ScanRecord, standards: readonly PlacedStandard[]): readonly number[] {
  const { shape } = gridOfScan(scan);
  const alike = standards.filter((other) => isSameData(gridOfScan(other.scan).shape, shape));
  return greatest(alike, (other) => other.scan.origin.range.max)?.at ?? middleIndex(shape).slice(-shape.length);
}

/** Understands a sheet's changes, and finds each new standard in its scan, so that none needs a click. */
export async function prepareSheet(
  { store, runStep }: AnalysisHost,
  study: Study,
  given: readonly SheetChange[],
): Promise<PreparedSheet> {
  const changes = parseChanges(study, given);
  const isUnmarked = ({ scan, role }: ParsedChange): boolean =>
    isStandardRole(role) && standardMarksOf(scanOf(study, scan)).length === 0;
  const found: PlacedStandard[] = [];
  const unseen: ScanRecord[] = [];
  const warnings: string[] = [];
  for (const { scan: id, role } of changes.filter(isUnmarked)) {
    const scan = scanOf(study, id);
    const image = readFrame(store, scan, scan.origin.brightestFrame ?? 0);
    const peaks = role === 'blank' ? [] : await runStep('find-bright-peaks', image);
    if (peaks.length === 0) unseen.push(scan);
    else found.push({ scan, at: peaks[0] });
    if (peaks.length > 1)
      warnings.push(
        `“${scan.name}” shows ${peaks.length} sources, and the brightest was taken for its standard. Check its mark.`,
      );
  }
  const known = [...markedStandardsOf(study), ...found];
  const placed = [...found, ...unseen.map((scan) => ({ scan, at: usualPlace(scan, known) }))];
  const places = new Map(placed.map(({ scan, at }) => [scan.id, at]));
  return { apply: (latest) => applySheet(latest, changes, places), warnings };
}

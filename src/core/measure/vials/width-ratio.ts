import type { LengthUnit } from '../../image/image.ts';
import type { AnalysisSettings } from '../../study/analysis-settings.ts';
import type { ProfileLine } from '../../study/annotations.ts';
import type { SeriesId } from '../../study/series.ts';
import type { Peak } from '../profile/peaks.ts';
import type { WidthWarning } from './flags.ts';
import type { VialCell, VialTable } from './vial-table.ts';

interface RatioRow {
  readonly label: string;
  readonly series: SeriesId;
  readonly colour: string;
  readonly reference: Peak | null;
  readonly narrow: Peak | null;
  /** The loss of width: 100 × (1 − narrow / reference). */
  readonly percent: number | null;
  readonly uncertaintyPercent: number | null;
  readonly isResampled: boolean;
  /** Of either line. */
  readonly warnings: readonly WidthWarning[];
}

export interface WidthRatio {
  readonly referenceLine: ProfileLine;
  readonly narrowLine: ProfileLine;
  readonly unit: LengthUnit;
  readonly rows: readonly RatioRow[];
}

/** A line is drawn across its vessel, so of several peaks the vessel is the one nearest to the line's middle. */
function vesselCells({ vials, rows, length }: VialTable): (VialCell | undefined)[] {
  const distances = vials.map(({ position }) => Math.abs(position - length / 2));
  const column = distances.indexOf(Math.min(...distances));
  return rows.map(({ cells }) => cells[column]);
}

/** Gives null unless two different lines are chosen, and both are among the measured ones. */
export function measureWidthRatio(
  lines: readonly VialTable[],
  chosen: AnalysisSettings['stenosis'],
): WidthRatio | null {
  const referenceTable = lines.find(({ line }) => line.id === chosen?.referenceId);
  const narrowTable = lines.find(({ line }) => line.id === chosen?.narrowId);
  if (!referenceTable || !narrowTable || referenceTable === narrowTable) return null;
  const tables = [referenceTable, narrowTable];
  const [references, narrows] = tables.map(vesselCells);
  const rows = tables[0].rows.map(({ label, series, colour }, row): RatioRow => {
    const cells = [references[row], narrows[row]];
    const [reference, narrow] = cells.map((cell) => cell?.along ?? null);
    const warnings = [...new Set(cells.flatMap((cell) => cell?.warnings ?? []))];
    const peaks = { label, series, colour, reference, narrow, warnings, isResampled: tables[0].rows[row].isResampled };
    if (!reference?.fwhm || !narrow?.fwhm) return { ...peaks, percent: null, uncertaintyPercent: null };
    const ratio = narrow.fwhm / reference.fwhm;
    const percent = 100 * (1 - ratio);
    if (narrow.uncertainty === null || reference.uncertainty === null)
      return { ...peaks, percent, uncertaintyPercent: null };
    const share = Math.hypot(narrow.uncertainty / narrow.fwhm, reference.uncertainty / reference.fwhm);
    return { ...peaks, percent, uncertaintyPercent: 100 * ratio * share };
  });
  return { referenceLine: referenceTable.line, narrowLine: narrowTable.line, unit: tables[0].unit, rows };
}

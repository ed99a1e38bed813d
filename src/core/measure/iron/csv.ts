import { csvOf, fieldsOf } from '../csv.ts';
import type { Quantification } from './quantification.ts';
import { calibrationTable, regionTable } from './region-text.ts';

/** One row per region. Each repeats the calibration and the warnings, so that a row stands alone when pasted. */
export function regionCsv(quantification: Quantification): string {
  const { label, regions, ironPgPerCell, warnings } = quantification;
  const [header, ...rows] = fieldsOf(regionTable(quantification));
  const calibration = calibrationTable(quantification);
  const [lineHeader, lineFields] = calibration ? fieldsOf(calibration) : [[], []];
  return csvOf([
    [...header, 'Known (µg)', 'Iron (µg)', 'Cells', 'Iron per cell (pg)', 'Image', 'Rule', ...lineHeader, 'Warnings'],
    ...regions.map(({ region, ironUg, cells, rule }, nth) => [
      ...[...rows[nth], region.role === 'standard' ? region.knownIronUg : null, ironUg, cells, ironPgPerCell],
      ...[label, rule, ...lineFields, warnings.join(' ')],
    ]),
  ]);
}

import { csvOf, fieldsOf } from '../csv.ts';
import type { Quantification } from './quantification.ts';
import { calibrationTable, regionTable } from './region-text.ts';

/** One row per region. Each repeats the calibration and the warnings, so that a row stands alone when pasted. */
export function regionCsv(quantification: Quantification): string {
  const { label, regions, warnings } = quantification;
  const [header, ...rows] = fieldsOf(regionTable(quantification));
  const calibration = quantification.calibration && calibrationTable(quantification.calibration);
  const [lineHeader, lineFields] = calibration ? fieldsOf(calibration) : [[], []];
  return csvOf([
    [
      ...header,
      'Known (µg)',
      'Iron (µg)',
      'Cells',
      'Iron per cell (pg)',
      'Image',
      'Rule',
      ...lineHeader,
      'Warnings',
      'Uncertainty (µg)',
      'Own detection limit (µg)',
      'Below limit',
    ],
    ...regions.map(({ region, ironUg, cells, rule, uncertaintyUg, detectionLimitUg, isBelowLimit }, nth) => [
      ...rows[nth],
      region.role === 'standard' ? region.knownIronUg : null,
      ironUg,
      cells,
      region.ironPgPerCell,
      label,
      rule,
      ...lineFields,
      warnings.join(' '),
      uncertaintyUg,
      detectionLimitUg,
      String(isBelowLimit),
    ]),
  ]);
}

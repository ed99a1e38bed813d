import { WARNING_LABELS } from '../../trust/verdict.ts';
import { type CsvField, csvOf } from '../csv.ts';
import { isResult } from '../measured-image.ts';
import type { Peak } from '../profile/peaks.ts';
import type { VialTable } from './vial-table.ts';
import { FIT_LABELS, NOT_SEEN } from './vial-text.ts';

const peakFields = (peak: Peak | null): CsvField[] => [peak?.fwhm, peak?.uncertainty, peak?.status ?? NOT_SEEN];

/** One row per line, image and vial, as statistics programs want it. Each row repeats its image's mean and SD. */
export function vialCsv(tables: readonly VialTable[]): string {
  const unit = tables[0]?.unit ?? 'px';
  const width = (name: string): string[] => [`${name} (${unit})`, `${name} uncertainty (${unit})`];
  const header = [
    ...['Line', 'Image', 'Vial', 'Tracer', 'Known diameter (mm)', `Position (${unit})`, 'Height'],
    ...[...width('FWHM'), 'Status', ...width('FWHM across'), 'Status across', 'Improvement (%)'],
    ...['Fit', ...width('Fitted FWHM'), 'Baseline', 'Baseline value'],
    ...[`Mean FWHM (${unit})`, `SD of FWHM (${unit})`, 'Vials in mean', 'Uncertainty is', 'Warnings'],
  ];
  const rows = tables.flatMap(({ line, vials, rows: images, baseline, fit: shape }) =>
    images.flatMap(({ label, series, cells, baselineValue, summary }) =>
      cells.map(({ along, across, fit, improvementPercent, warnings }, nth): CsvField[] => [
        ...[line.name, label, vials[nth].label, vials[nth].edit?.tracer, vials[nth].edit?.knownDiameterMm],
        ...[along?.position, along?.height, ...peakFields(along), ...peakFields(across), improvementPercent],
        ...[shape === 'none' ? null : FIT_LABELS[shape], fit?.fwhm, fit?.uncertainty, baseline, baselineValue],
        ...[summary.mean, summary.sd, summary.count],
        isResult(series) ? 'a rough guide: at least that of the reconstruction' : 'one SD from noise',
        warnings.map((kind) => WARNING_LABELS[kind]).join('; '),
      ]),
    ),
  );
  return csvOf([header, ...rows]);
}

/** One row per sample, and one column per image and per fit. */
export function profileCsv({ rows, unit, fit }: VialTable): string {
  const curves = rows.flatMap(({ label, profile, fitCurve }) => [
    { label, values: profile.values },
    ...(fitCurve ? [{ label: `${label}, ${FIT_LABELS[fit]}`, values: fitCurve }] : []),
  ]);
  const samples = Array.from(rows[0]?.profile.positions ?? [], (position, i) => [
    position,
    ...curves.map(({ values }) => values[i]),
  ]);
  return csvOf([[`Position (${unit})`, ...curves.map(({ label }) => label)], ...samples]);
}

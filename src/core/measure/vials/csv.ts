import { csvOf, type CsvField } from '../csv.ts';
import { isResult } from '../measured-image.ts';
import type { Peak } from '../profile/peaks.ts';
import { WIDTH_WARNINGS, type WidthWarning } from './flags.ts';
import type { VialTable } from './vial-table.ts';
import { FIT_LABELS, NOT_SEEN } from './vial-text.ts';

const peakFields = (peak: Peak | null): CsvField[] => [peak?.fwhm, peak?.uncertainty, peak?.status ?? NOT_SEEN];

function warningText(warnings: readonly WidthWarning[], caution: string | null): string {
  return [...new Set(warnings.map((kind) => WIDTH_WARNINGS[kind].label)), ...(caution ? [caution] : [])].join('; ');
}

/** One row per line, image and vial, as statistics programs want it. Each row repeats its image's mean and SD. */
export function vialCsv(tables: readonly VialTable[]): string {
  const unit = tables[0]?.unit ?? 'px';
  const width = (name: string): string[] => [`${name} (${unit})`, `${name} uncertainty (${unit})`];
  const header = [
    'Line',
    'Image',
    'Vial',
    'Tracer',
    'Known diameter (mm)',
    `Position (${unit})`,
    'Height',
    ...width('FWHM'),
    'Status',
    ...width('FWHM across'),
    'Status across',
    'Improvement (%)',
    'Fit',
    ...width('Fitted FWHM'),
    'Baseline',
    'Baseline value',
    `Mean FWHM (${unit})`,
    `SD of FWHM (${unit})`,
    'Vials in mean',
    'Uncertainty is',
    'Warnings',
    ...width('FWHM through'),
    'Status through',
  ];
  const rows = tables.flatMap(({ line, vials, rows: images, baseline, origin, fit: shape }) =>
    images.flatMap(({ label, series, cells, baselineValue, summary, isResampled, caution }) =>
      cells.map(({ along, across, through, fit, improvementPercent, warnings }, nth): CsvField[] => [
        line.name,
        label,
        vials[nth].label,
        vials[nth].edit?.tracer,
        vials[nth].edit?.knownDiameterMm,
        along && along.position + origin,
        along?.height,
        ...peakFields(along),
        ...peakFields(across),
        improvementPercent,
        shape === 'none' ? null : FIT_LABELS[shape],
        fit?.fwhm,
        fit?.uncertainty,
        baseline,
        baselineValue,
        summary.mean,
        summary.sd,
        summary.count,
        isResampled ? 'one SD from noise, by resampling' : isResult(series) ? 'not worked out' : 'one SD from noise',
        warningText(warnings, caution),
        ...(through ? peakFields(through) : [null, null, null]),
      ]),
    ),
  );
  return csvOf([header, ...rows]);
}

/** One row per sample, and one column per image and per fit. Any warnings stand in a last column. */
export function profileCsv({ rows, unit, fit, origin }: VialTable): string {
  const curves = rows.flatMap(({ label, profile, fitCurve }) => [
    { label, values: profile.values },
    ...(fitCurve ? [{ label: `${label}, ${FIT_LABELS[fit]}`, values: fitCurve }] : []),
  ]);
  const samples = Array.from(rows[0]?.profile.positions ?? [], (position, i) => [
    position + origin,
    ...curves.map(({ values }) => values[i]),
  ]);
  const warnings = rows.flatMap(({ label, cells, caution }) => {
    const text = warningText(
      cells.flatMap((cell) => cell.warnings),
      caution,
    );
    return text ? `${label}: ${text}` : [];
  });
  const all: CsvField[][] = [[`Position (${unit})`, ...curves.map(({ label }) => label)], ...samples];
  const last = ['Warnings', warnings.join('. ')];
  return csvOf(warnings.length > 0 ? all.map((fields, nth) => [...fields, last[nth]]) : all);
}

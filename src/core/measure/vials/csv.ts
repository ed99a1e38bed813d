import { csvOf, type CsvField, tableCsv } from '../csv.ts';
import { isResult } from '../measured-image.ts';
import type { Peak } from '../profile/peaks.ts';
import { WIDTH_WARNINGS, type WidthWarning } from './flags.ts';
import type { PeakPair } from './pairs.ts';
import { verdictOf } from './resolution-text.ts';
import { sizeWarnings } from './size-text.ts';
import type { Size } from './size.ts';
import type { VialTable } from './vial-table.ts';
import { FIT_LABELS, NOT_SEEN, ratioTable } from './vial-text.ts';
import type { WidthRatio } from './width-ratio.ts';

const peakFields = (peak: Peak | null): CsvField[] => [peak?.fwhm, peak?.uncertainty, peak?.status ?? NOT_SEEN];

/** A diameter is the vial's own, so every image's row repeats it. */
function sizeFields(size: Size | undefined): CsvField[] {
  return [size?.diameter, size?.interval?.[0], size?.interval?.[1], size && sizeWarnings(size).join(' ')];
}

function pairFields(pair: PeakPair | undefined): CsvField[] {
  return [pair?.separation, pair && pair.dip !== null ? 100 * pair.dip : null, pair && verdictOf(pair)];
}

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
    `Diameter (${unit})`,
    `Diameter, low (${unit})`,
    `Diameter, high (${unit})`,
    'Diameter note',
    `Separation from next (${unit})`,
    'Dip to next (%)',
    'Verdict with next',
  ];
  const rows = tables.flatMap(({ line, vials, rows: images, baseline, origin, fit: shape, sizes }) =>
    images.flatMap(({ label, series, cells, pairs, baselineValue, summary, isResampled, caution }) =>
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
        ...sizeFields(sizes?.vials[nth]),
        ...pairFields(pairs.at(nth)),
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

/** The loss of width stands under the heading "Stenosis", by which programs read it. */
export function ratioCsv(ratio: WidthRatio): string {
  const table = ratioTable(ratio);
  return tableCsv({ ...table, columns: table.columns.with(-1, { label: 'Stenosis', numeric: true }) });
}

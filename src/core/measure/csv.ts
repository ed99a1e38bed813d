import { WARNING_LABELS } from '../study/outcome.ts';
import { isResult } from './measured-image.ts';
import type { Peak } from './peaks.ts';
import type { Quantification } from './quantify.ts';
import { calibrationTable, regionTable } from './region-text.ts';
import type { Cell, TextTable } from './text-table.ts';
import type { VialTable } from './vial-table.ts';
import { FIT_LABELS, NOT_SEEN } from './vial-text.ts';

type Field = string | number | null | undefined;

/** Without it, Excel takes UTF-8 for the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';
/** A spreadsheet runs a cell that starts so, also after blanks or in full-width form. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
/** Where Excel's separator is a semicolon or a tab, one of those inside a text starts a new cell. */
const FORMULA_INSIDE = /([;\t\r\n][ "]*)(?=[=+\-@＝＋－＠])/g;

function fieldText(field: Field): string {
  if (typeof field === 'number') {
    if (!Number.isFinite(field)) return '';
    return String(Number.isInteger(field) ? field : Number(field.toPrecision(7)));
  }
  const text = (field ?? '').replace(FORMULA_INSIDE, "$1'");
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function csvOf(rows: readonly (readonly Field[])[]): string {
  return BYTE_ORDER_MARK + rows.map((row) => `${row.map(fieldText).join(',')}\r\n`).join('');
}

const fieldOf = ({ value, text, hint, muted }: Cell): Field => value ?? (muted && !hint ? null : text);
const fieldsOf = ({ columns, rows }: TextTable): Field[][] => [
  columns.map(({ label }) => label),
  ...rows.map(({ cells }) => cells.map(fieldOf)),
];

export function tableCsv(table: TextTable): string {
  return csvOf(fieldsOf(table));
}

const peakFields = (peak: Peak | null): Field[] => [peak?.fwhm, peak?.uncertainty, peak?.status ?? NOT_SEEN];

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
      cells.map(({ along, across, fit, improvementPercent, warnings }, nth): Field[] => [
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

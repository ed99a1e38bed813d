import { extent } from 'd3-array';
import { formatFixed, formatLength, formatValue, formatWithUncertainty } from '../../display/numbers.ts';
import { summarise } from '../../numerics/statistics.ts';
import { isResult } from '../measured-image.ts';
import { MAX_FITTED_PEAKS } from '../profile/fit.ts';
import type { Peak } from '../profile/peaks.ts';
import { EMPTY_CELL, numberCell, numberColumns, textColumns, type Cell, type TextTable } from '../text-table.ts';
import { warningSentence, WIDTH_WARNINGS, type WidthWarning } from './flags.ts';
import type { WidthRatio } from './width-ratio.ts';
import type { VialCell, VialRow, VialTable } from './vial-table.ts';

export type WidthView = 'along' | 'across' | 'through' | 'fit' | 'improvement';

export const FIT_LABELS = { none: 'No fit', gaussian: 'Gaussian fit', lorentzian: 'Lorentzian fit' } as const;
export const NOT_SEEN = 'not seen';

const REASONS: Readonly<Record<string, string>> = {
  merged: 'Merged: the profile rises into a neighbour before it falls to half. Its dip is given under Resolution.',
  truncated: 'Truncated: the line, the image or its mask ends before the profile falls to half.',
  split: 'Split: this image shows several peaks where the others show one.',
  [NOT_SEEN]: 'Not seen: this image has no peak there.',
  'no fit': `No fit: the profile does not determine this width, or has over ${MAX_FITTED_PEAKS} peaks.`,
};
/** Below this many pixels, a width says more about the pixels than about the object. */
const FEWEST_PIXELS = 2;
const COARSE = `* Under ${FEWEST_PIXELS} pixels wide, so the pixel size limits this width.`;

/** A profile whose lowest value is above this share of its highest may lie on an offset. */
const RAISED_FLOOR = 0.25;

const missing = (text: string): Cell => ({ text, hint: REASONS[text], muted: true });
const percent = (value: number): string => `${formatFixed(value, 1)} %`;

function peakCell(peak: Peak | null): Cell {
  if (!peak || peak.fwhm === null) return missing(peak?.status ?? NOT_SEEN);
  const text = formatWithUncertainty(peak.fwhm, peak.uncertainty);
  return (peak.fwhmPx ?? Infinity) < FEWEST_PIXELS
    ? { text: `${text}*`, value: peak.fwhm, hint: COARSE }
    : { text, value: peak.fwhm };
}

const FLAG = '⚠';

/** A number that carries a warning is marked wherever it is shown. A hint has a line for each. */
export function flagged(cell: Cell, warnings: readonly WidthWarning[]): Cell {
  if (warnings.length === 0 || cell.value === undefined) return cell;
  const lines = [...new Set(warnings)].map((kind) => `${FLAG} ${warningSentence(kind)}`);
  return { ...cell, text: `${cell.text} ${FLAG}`, hint: [...lines, ...(cell.hint ? [cell.hint] : [])].join('\n') };
}

const CELLS: Readonly<Record<WidthView, (cell: VialCell) => Cell>> = {
  along: ({ along }) => peakCell(along),
  across: ({ along, across }) => (along && !across ? EMPTY_CELL : peakCell(across)),
  through: ({ along, through }) => (along && !through ? EMPTY_CELL : peakCell(through)),
  fit: ({ along, fit }) =>
    fit
      ? { text: formatWithUncertainty(fit.fwhm, fit.uncertainty), value: fit.fwhm }
      : missing(along ? 'no fit' : NOT_SEEN),
  improvement: ({ improvementPercent }) => numberCell(improvementPercent, percent),
};

const cellOf = (cell: VialCell, view: WidthView): Cell => flagged(CELLS[view](cell), cell.warnings);

/** A mean over fewer than all the vials says so, as it cannot be set beside the other rows' means. */
function summaryCell(cells: readonly Cell[], view: WidthView): Cell {
  const { count, mean, sd } = summarise(cells.map(({ value }) => value));
  if (mean === null) return EMPTY_CELL;
  const spread = sd === null ? percent(mean) : `${formatFixed(mean, 1)} ± ${percent(sd)}`;
  const text = view === 'improvement' ? spread : formatWithUncertainty(mean, sd);
  if (count === cells.length) return { text, value: mean };
  return { text: `${text} (n = ${count})`, value: mean, hint: `n: the mean is over only the peaks that have a value.` };
}

export const hintsOf = (rows: TextTable['rows']): string[] => [
  ...new Set(rows.flatMap(({ cells }) => cells.flatMap(({ hint }) => hint?.split('\n') ?? []))),
];

function baselineNote({ baseline, rows }: VialTable): string {
  if (baseline === 'zero') {
    const { values } = rows[0]?.profile ?? { values: new Float64Array(0) };
    const [lowest, highest] = extent(values) as [number, number];
    const isRaised = lowest > RAISED_FLOOR * highest && lowest > 0;
    const share = `The first profile never falls below ${formatFixed((100 * lowest) / highest, 0)} % of its peak`;
    return `Baseline: zero.${isRaised ? ` ${share}; if that is an offset, use the minimum as the baseline.` : ''}`;
  }
  const levels = rows.map(({ label, baselineValue }) => `${label} ${formatValue(baselineValue)}`);
  return `Baseline: each profile's minimum (${levels.join(', ')}).`;
}

function uncertaintyNote(rows: readonly Pick<VialRow, 'series' | 'isResampled'>[]): string {
  const results = rows.filter(({ series }) => isResult(series));
  return [
    "A width's ± is one SD from noise alone.",
    results.some(({ isResampled }) => isResampled) &&
      'A result’s is the spread over repeated runs with fresh noise, and is left out where most of those give no width.',
    results.some(({ isResampled }) => !isResampled) && 'Where a result has no ±, it has not been worked out.',
  ]
    .filter(Boolean)
    .join(' ');
}

function fitNote({ baseline, rows }: VialTable): string {
  const goodness = (row: VialRow): string[] =>
    row.fitRSquared === null ? [] : [`${row.label} ${row.fitRSquared.toFixed(3)}`];
  const all = rows.flatMap(goodness).join(', ');
  const base = baseline === 'zero' ? 'zero' : 'a fitted offset';
  return `A fit is a model, not a measurement. Its baseline is ${base}.${all && ` R²: ${all}.`}`;
}

/** Whether a table has anything to show in this view. */
export function offersView({ rows, fit, isOneDimensional }: VialTable, view: WidthView): boolean {
  if (view === 'fit') return fit !== 'none';
  if (view === 'across') return !isOneDimensional;
  return view !== 'through' || rows.some(({ cells }) => cells.some(({ through }) => through));
}

/** Methods down, vials across, and then their mean and standard deviation. */
export function widthTable(table: VialTable, view: WidthView): TextTable {
  const { unit, vials } = table;
  const shown = table.rows.filter(({ series }) => view !== 'improvement' || series !== 'reconstruction');
  const rows = shown.map(({ label, colour, cells }) => {
    const texts = cells.map((cell) => cellOf(cell, view));
    const warnings = cells.flatMap((cell, nth) => (texts[nth].value === undefined ? [] : cell.warnings));
    return { colour, cells: [{ text: label }, ...texts, flagged(summaryCell(texts, view), warnings)] };
  });
  const [title, note] = {
    along: [`FWHM along the line (${unit})`, `${baselineNote(table)} ${uncertaintyNote(table.rows)}`],
    across: [`FWHM across the line (${unit})`, `${baselineNote(table)} ${uncertaintyNote(table.rows)}`],
    through: [`FWHM through the slices (${unit})`, `${baselineNote(table)} ${uncertaintyNote(table.rows)}`],
    fit: [`FWHM of a ${table.fit === 'none' ? 'fit' : FIT_LABELS[table.fit]} (${unit})`, fitNote(table)],
    improvement: [
      'Improvement over the reconstruction',
      'Improvement is how much narrower along the line: 1 − FWHM / FWHM of the reconstruction.',
    ],
  }[view];
  const columns = [...textColumns('Image'), ...numberColumns(...vials.map(({ label }) => label), 'Mean ± SD')];
  return { title, columns, rows, notes: [note, ...hintsOf(rows)] };
}

/** The first image's peaks, one to a row, with all that is known of each. */
export function peakTable(table: VialTable): TextTable {
  const {
    unit,
    fit,
    vials,
    origin,
    rows: [{ cells }],
  } = table;
  const views = (['along', 'across', 'through', 'fit'] as const).filter((view) => offersView(table, view));
  const widths = views.map((view) => cells.map((cell) => cellOf(cell, view)));
  const rows = cells.map(({ along }, nth) => ({
    cells: [
      { text: vials[nth].label },
      numberCell(along && along.position + origin, formatLength),
      numberCell(along?.height),
      ...widths.map((column) => column[nth]),
    ],
  }));
  const blank = { text: '' };
  const means = {
    cells: [{ text: 'Mean ± SD' }, blank, blank, ...widths.map((column, nth) => summaryCell(column, views[nth]))],
  };
  const labels = views.map(
    (view) => ({ along: 'FWHM', across: 'Across', through: 'Through', fit: FIT_LABELS[fit] })[view],
  );
  return {
    title: `Peaks (${unit})`,
    columns: [...textColumns(table.noun), ...numberColumns('Position', 'Height', ...labels)],
    rows: rows.length > 1 ? [...rows, means] : rows,
    notes: [
      baselineNote(table),
      "A width's ± is one SD from the noise that this image shows. Deconvolution hides noise.",
      ...hintsOf(rows),
    ],
  };
}

/** A lone vial has no mean, so its widths fit side by side. */
export function singleVialTable(table: VialTable, views: readonly WidthView[]): TextTable {
  const labels = {
    along: 'Along the line',
    across: 'Across it',
    through: 'Through the slices',
    fit: FIT_LABELS[table.fit],
    improvement: 'Improvement',
  };
  const rows = table.rows.map(({ label, colour, cells: [cell] }) => ({
    colour,
    cells: [{ text: label }, ...views.map((view) => cellOf(cell, view))],
  }));
  return {
    title: `FWHM of ${table.vials[0].label} (${table.unit})`,
    columns: [...textColumns('Image'), ...numberColumns(...views.map((view) => labels[view]))],
    rows,
    notes: [...new Set([...views.map((view) => widthTable(table, view).notes[0]), ...hintsOf(rows)])],
  };
}

/** A width table turned round, for more vials than fit across a page. */
export function vialsDown({ title, columns, rows, notes }: TextTable, noun: VialTable['noun']): TextTable {
  return {
    title,
    columns: [...textColumns(noun), ...numberColumns(...rows.map(({ cells }) => cells[0].text))],
    rows: columns
      .slice(1)
      .map(({ label }, nth) => ({ cells: [{ text: label }, ...rows.map(({ cells }) => cells[nth + 1])] })),
    notes,
  };
}

/** What the user has said of the vials, and where they lie. */
export function vialListTable({ vials, unit, origin, noun }: VialTable): TextTable {
  return {
    title: `${noun}s`,
    columns: [
      ...numberColumns('No.'),
      ...textColumns(noun, 'Tracer'),
      ...numberColumns('Known diameter (mm)', `Position (${unit})`),
      ...textColumns('Placed'),
    ],
    rows: vials.map(({ number, label, edit, position }) => ({
      cells: [
        numberCell(number),
        { text: label },
        edit?.tracer ? { text: edit.tracer } : EMPTY_CELL,
        numberCell(edit?.knownDiameterMm),
        numberCell(position + origin, formatLength),
        { text: edit?.state === 'added' ? 'by the user' : 'automatically' },
      ],
    })),
    notes: [],
  };
}

export function ratioTable({ referenceLine, narrowLine, unit, rows: measured }: WidthRatio): TextTable {
  const rows = measured.map(({ label, colour, reference, narrow, percent: loss, uncertaintyPercent, warnings }) => {
    const format = (value: number): string =>
      uncertaintyPercent === null ? percent(value) : `${formatFixed(value, 1)} ± ${percent(uncertaintyPercent)}`;
    const numbers = [peakCell(reference), peakCell(narrow), numberCell(loss, format)];
    return {
      colour,
      warnings: warnings.map((kind) => WIDTH_WARNINGS[kind].label),
      cells: [{ text: label }, ...numbers.map((cell) => flagged(cell, warnings))],
    };
  });
  const hasNegative = measured.some(({ percent: loss }) => loss !== null && loss < 0);
  return {
    title: 'Ratio of two widths',
    columns: [...textColumns('Image'), ...numberColumns(`Reference (${unit})`, `Narrowest (${unit})`, 'Loss of width')],
    rows,
    notes: [
      `The loss is 1 − FWHM on “${narrowLine.name}” / FWHM on “${referenceLine.name}”.`,
      'It depends on the method and its settings, so it is no grade of the stenosis. Blur widens a narrow vessel most.',
      uncertaintyNote(measured),
      ...(hasNegative
        ? [
            'A negative value need not mean a wider lumen: the narrowing holds less tracer, so the blur of the vessel on each side of it can make its peak the wider one.',
          ]
        : []),
      ...hintsOf(rows),
    ],
  };
}

/** One image's warnings on all of the lines, with the vials that each concerns. `row` is its place in each table. */
export function widthWarnings(tables: readonly VialTable[], row: number): { kind: WidthWarning; message: string }[] {
  const found = tables.flatMap(({ vials, rows }) =>
    rows[row].cells.flatMap(({ warnings }, nth) => warnings.map((kind) => ({ kind, label: vials[nth].label }))),
  );
  return [...new Set(found.map(({ kind }) => kind))].map((kind) => {
    const labels = new Set(found.filter((each) => each.kind === kind).map(({ label }) => label));
    return { kind, message: `${[...labels].join(', ')}: ${warningSentence(kind)}` };
  });
}

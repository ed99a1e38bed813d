import { planeText } from '../../core/image/planes.ts';
import { range } from 'd3-array';
import { psnrPlot } from '../../core/analysis/psnr-plot.ts';
import { scoreTable, trustTable } from '../../core/analysis/score-text.ts';
import { formatLength } from '../../core/display/numbers.ts';
import { planeGrid } from '../../core/image/planes.ts';
import { calibrationPlot } from '../../core/measure/iron/plot.ts';
import {
  calibrationFacts,
  calibrationTable,
  ironTable,
  regionTable,
  ruleTable,
} from '../../core/measure/iron/region-text.ts';
import { lineLength, rulerText } from '../../core/measure/profile/line.ts';
import { numberColumns, textColumns, type TextTable } from '../../core/measure/text-table.ts';
import { profilePlot } from '../../core/measure/vials/plot.ts';
import { hasClosePair, pairTable } from '../../core/measure/vials/resolution-text.ts';
import { diameterTable, withDiameterRow } from '../../core/measure/vials/size-text.ts';
import type { VialTable } from '../../core/measure/vials/vial-table.ts';
import {
  offersView,
  singleVialTable,
  vialListTable,
  widthTable,
  type WidthView,
} from '../../core/measure/vials/vial-text.ts';
import type { ReportOptions } from '../../core/study/report-options.ts';
import type { Point } from '../../core/study/annotations.ts';
import { factsBlock, section, tableBlocks, warningsBlock, type Block } from '../blocks.ts';
import { residualFigures } from './figures.ts';
import { type MeasuredScan } from './measured-scan.ts';

/** A table has images down and vials across. More vials than this go on in another. */
const MOST_VIALS_ACROSS = 4;

export const pointText = (point: Point): string => `[${point.map((place) => Number(place.toFixed(2))).join(', ')}]`;

function inParts({ title, columns, rows, notes }: TextTable, vials: number): TextTable[] {
  return range(0, vials, MOST_VIALS_ACROSS).map((first) => {
    const isLast = first + MOST_VIALS_ACROSS >= vials;
    const part = <T>(list: readonly T[]): T[] => [
      list[0],
      ...list.slice(1 + first, isLast ? undefined : 1 + first + MOST_VIALS_ACROSS),
    ];
    return {
      title: first > 0 ? `${title}, continued` : title,
      columns: part(columns),
      rows: rows.map((row) => ({ ...row, cells: part(row.cells) })),
      notes: isLast ? notes : [],
    };
  });
}

/** The widths along the first lines, for the first page. */
export function keyWidthBlocks({ lines, input }: MeasuredScan): Block[] {
  const measured = input.isOfVessel ? [] : lines.filter(({ vials }) => vials.length > 0).slice(0, 2);
  return measured.flatMap((table) => {
    const widths = table.vials.length === 1 ? singleVialTable(table, ['along']) : widthTable(table, 'along');
    const { title, notes, ...rest } = withDiameterRow(widths, table);
    const brief = [
      notes[0],
      ...(table.sizes ? ['The diameter is the vial’s own, with its 95 % interval. A sharpened FWHM is not.'] : []),
      ...(widths.notes.length > 1 || table.sizes ? ['Marked and missing values are explained under Results.'] : []),
    ];
    return tableBlocks(
      ...inParts(
        { ...rest, title: lines.length > 1 ? `${title}: ${table.line.name}` : title, notes: brief },
        table.vials.length,
      ).slice(0, 2),
    );
  });
}

function widthBlocks(table: VialTable): Block[] {
  const { vials, rows, fit } = table;
  if (vials.length === 0) return [{ kind: 'paragraph', text: 'No peak on this line stands above the noise.' }];
  const cells = rows.flatMap((row) => row.cells);
  const isWorthShowing: Record<WidthView, boolean> = {
    along: true,
    across: cells.some(({ across }) => across?.fwhm),
    through: offersView(table, 'through'),
    fit: fit !== 'none',
    improvement: cells.some(({ improvementPercent }) => improvementPercent !== null),
  };
  const views = (Object.keys(isWorthShowing) as WidthView[]).filter((view) => isWorthShowing[view]);
  const widths = views.map((view) => widthTable(table, view));
  const shown =
    vials.length === 1 ? [singleVialTable(table, views)] : widths.flatMap((each) => inParts(each, vials.length));
  const blocks = tableBlocks(
    ...shown,
    diameterTable(table),
    hasClosePair(table) ? pairTable(table) : null,
    vials.some(({ edit }) => edit) ? vialListTable(table) : null,
  );
  if (isWorthShowing.across || !offersView(table, 'across')) return blocks;
  return [
    ...blocks,
    { kind: 'note', text: 'No peak has a width across the line: none falls to half on both sides of it.' },
  ];
}

export function lineBlocks(
  { lines, grid, quantification, vessels }: MeasuredScan,
  { profiles, widths }: ReportOptions['sections'],
): Block[] {
  if (lines.length === 0 && widths && !quantification && vessels.length === 0)
    return [{ kind: 'note', text: 'There is no profile line, so no width was measured.' }];
  return lines.flatMap((table, nth) => {
    const { line, length, unit, rows } = table;
    const name = line.name.trim() || `Line ${nth + 1}`;
    const where = [
      `from ${pointText(line.from)} to ${pointText(line.to)}`,
      planeText(grid, line.plane),
      formatLength(length, unit),
    ];
    const caption = `Profiles along “${name}” (${where.filter(Boolean).join(', ')}). Each curve is scaled to its own peak. A thin bar spans each peak at half its height.`;
    const plot: Block = { kind: 'plot', plot: profilePlot(table, { normalise: true }), caption };
    const isOnImage = rows[0].profile.values.length > 0;
    const blocks = [...(profiles ? [plot] : []), ...(widths ? widthBlocks(table) : [])];
    const outside: Block = { kind: 'paragraph', text: 'This line has no length inside the image.' };
    return section(2, `Profile: ${name}`, isOnImage || blocks.length === 0 ? blocks : [outside]);
  });
}

function rulerTable({ annotations, grid }: MeasuredScan): TextTable {
  const rows = annotations.flatMap((ruler) => {
    if (ruler.kind !== 'ruler') return [];
    const length = { text: rulerText(grid, ruler), value: lineLength(planeGrid(grid, ruler.plane.axis), ruler) };
    return [{ cells: [{ text: ruler.name.trim() || 'Unnamed ruler' }, length] }];
  });
  return { title: 'Rulers', columns: [...textColumns('Ruler'), ...numberColumns('Length')], rows, notes: [] };
}

export function distanceBlocks(scan: MeasuredScan): Block[] {
  return section(2, 'Distances', tableBlocks(rulerTable(scan)));
}

export function regionBlocks({ quantification }: MeasuredScan, showsLine: boolean): Block[] {
  if (!quantification) return [];
  const calibration = showsLine ? quantification.calibration : null;
  const plot = calibration && calibrationPlot(quantification);
  const caption = `Signal against iron mass, on ${quantification.label}. Samples lie where the line reads them.`;
  return section(2, quantification.calibration ? 'Regions and iron' : 'Regions', [
    ...warningsBlock('About these numbers', quantification.warnings),
    ...tableBlocks(
      regionTable(quantification),
      ironTable(quantification),
      calibration && calibrationTable(calibration),
    ),
    ...factsBlock(
      calibration
        ? [
            ['Calibration', calibration.name],
            ...calibrationFacts(calibration).map(({ label, value }) => [label, value] as const),
          ]
        : [],
    ),
    ...(plot ? [{ kind: 'plot', plot, caption } as const] : []),
    ...tableBlocks(ruleTable(quantification)),
  ]);
}

export function qualityBlocks(scan: MeasuredScan): Block[] {
  const traces = scan.results.flatMap(({ label, colour, result: { psnr } }) => (psnr ? [{ label, colour, psnr }] : []));
  const hasCurve = traces.some(({ psnr }) => psnr.byIteration.length > 1);
  const caption = "PSNR against the simulation's truth. A dashed level is a result that has no curve by iteration.";
  return section(2, 'Quality', [
    ...tableBlocks(trustTable(scan.compared), scoreTable(scan.compared)),
    ...residualFigures(scan),
    ...(hasCurve ? [{ kind: 'plot', plot: psnrPlot(traces), caption } as const] : []),
  ]);
}

import { type Experiment, experimentOf, hasExperiment, NO_GROUP_ID } from '../../core/experiment/experiment.ts';
import { groupPlotCaption, groupPlots } from '../../core/experiment/plots.ts';
import { scanGridOf, scanIdsIn, usualExperimentFigure } from '../../core/experiment/scan-grid.ts';
import { curveTable, curveTestTable, groupTable, readingTable } from '../../core/experiment/tables.ts';
import { levelTable, TRACER_PLOT_CAPTION, tracerPlot, tracerTable } from '../../core/experiment/tracers.ts';
import { experimentWarnings } from '../../core/experiment/warnings.ts';
import { quantitiesOf } from '../../core/measure/iron/rows.ts';
import type { ExperimentFigure, FigureOptions } from '../../core/study/figure-options.ts';
import { viewsOfScan } from '../../core/figure/panels.ts';
import type { ReportOptions } from '../../core/study/report-options.ts';
import { type Block, type Pane, type PaneGrid, section, tableBlocks } from '../blocks.ts';
import { isSimulated, type ReportInput } from '../input.ts';
import type { MeasuredScan } from './measured-scan.ts';
import { cropped, drawnAlike, onOneScale, overlayText, panesOn, planesOf, whereText } from './panes.ts';
import { timeBlocks } from './summary.ts';

/** The experiment that a report is of. It is null for a report of one scan, of a phantom, or of one animal by its dates. */
export function reportedExperiment({ scans, ironRows, tracers }: ReportInput): Experiment | null {
  return scans.length > 1 && hasExperiment({ rows: ironRows, tracers }) ? experimentOf(ironRows) : null;
}

type GridChoices = Omit<ExperimentFigure, 'quantity'> & Pick<FigureOptions, 'hasOverlay' | 'hasAnnotations' | 'views'>;

/** The regions are outlined and named in the first image alone, since they would hide the tracer in all the others. */
export function paneGridOf(
  experiment: Experiment,
  scans: readonly MeasuredScan[],
  choices: GridChoices,
): PaneGrid | null {
  const grid = scanGridOf(experiment, choices);
  const found = scanIdsIn(grid).flatMap((id) => scans.filter(({ record }) => record.id === id));
  if (found.length === 0) return null;
  const shown = drawnAlike(found);
  const panels = shown.map((scan) => ({
    name: scan.record.name,
    scan,
    ...viewsOfScan(choices, scan.grid, planesOf(scan)[0])[0],
  }));
  const own = panels.map(({ scan, plane, crop }, nth): Pane => {
    const [pane] = panesOn(scan, scan.compared.slice(0, 1), plane);
    const anatomy = choices.hasOverlay ? pane.anatomy : undefined;
    return cropped({ ...pane, anatomy, marks: choices.hasAnnotations && nth === 0 ? pane.marks : [] }, crop);
  });
  const panes = new Map(onOneScale(own).map((pane, nth) => [shown[nth].record.id, pane]));
  const [first] = shown;
  const places = new Set(panels.map(({ scan, plane }) => whereText(scan, plane)));
  const isCut = [...panes.values()].some(({ plane, window }) => plane.data.some((value) => value > window.high));
  const sentences = [
    `${shown.some(isSimulated) ? 'Simulated magnetic' : 'Magnetic'} particle imaging, with a row for each subject and a column for each time${places.size === 1 ? ` (${[...places][0]})` : ''}.`,
    places.size > 1 ? 'The scans are not all shown in the same slice, frame or pixels.' : '',
    panels[0].crop ? 'Only a part of the field is shown.' : '',
    ...grid.notes,
    `All images share one scale bar and one linear colour scale, in arbitrary units (a.u.)${isCut ? ', and values above it are drawn in its top colour' : ''}.`,
    own.some(({ anatomy }) => anatomy) ? overlayText(panels).trim() : '',
  ];
  return {
    columns: grid.columns,
    rows: grid.rows.map(({ subject, scans: ids }) => ({
      label: subject.group.id === NO_GROUP_ID ? [subject.name] : [subject.group.name, subject.name],
      panes: ids.map((id) => panes.get(id ?? '') ?? null),
    })),
    smooth: first.view.smooth,
    caption: sentences.filter(Boolean).join(' '),
  };
}

export function experimentCautions({ ironRows: rows, tracers }: ReportInput): string[] {
  return experimentWarnings({ rows, tracers });
}

export function experimentMethods({ groups, readings, pointsHours }: Experiment, { tracers }: ReportInput): string[] {
  const sentences = [
    tracers.length > 0 &&
      'Each tracer’s line was weighted by the inverse of each standard’s variance, taken as that of the noise and 3 % of its signal.',
    readings.some(({ isBelowLimit }) => isBelowLimit) &&
      'A reading below its detection limit was counted as half of that limit.',
    groups.length > 1 &&
      'The subject is the unit of analysis. Each group was compared with the control at each time by Welch’s two-sided t-test, with Holm’s correction over all the tests of a region.',
    pointsHours.length > 2 &&
      'Half-lives are from a weighted fit of one exponential from each curve’s peak on, and areas are by the trapezoidal rule.',
  ];
  const text = sentences.filter(Boolean).join(' ');
  return text ? [text] : [];
}

function tracerBlocks({ tracers }: ReportInput): Block[] {
  if (tracers.length === 0) return [];
  const plot: Block = { kind: 'plot', plot: tracerPlot(tracers), caption: TRACER_PLOT_CAPTION };
  return [plot, ...tableBlocks(tracerTable(tracers), levelTable(tracers))];
}

/** What leads the report of an experiment: its figure, and after the warnings its groups with their tests. */
export function experimentSummary(
  experiment: Experiment,
  input: ReportInput,
  scans: readonly MeasuredScan[],
): { first: Block[]; later: Block[] } {
  const { sections } = input.options;
  if (experiment.readings.length === 0) return { first: sections.regions ? tracerBlocks(input) : [], later: [] };
  const { rows, quantity } = usualExperimentFigure(experiment);
  const grid = sections.images ? paneGridOf(experiment, scans, { rows, hasOverlay: true, hasAnnotations: true }) : null;
  const images: Block[] = grid ? [{ kind: 'pane-grid', ...grid }] : [];
  if (!sections.regions) return { first: images, later: [] };
  const plots = groupPlots(experiment, quantity);
  const caption = `Each region over time. ${groupPlotCaption(experiment, plots)}`;
  const groups = experiment.subjects.length > 1 ? groupTable(experiment, quantity) : null;
  return {
    first: [...images, ...(plots.length > 0 ? [{ kind: 'plots', plots, caption } as const] : [])],
    later: [...tableBlocks(groups, curveTestTable(experiment), curveTable(experiment)), ...timeBlocks(input.ironRows)],
  };
}

/** Every reading, the groups in their other units, and the standards. */
export function experimentDetails(
  experiment: Experiment,
  input: ReportInput,
  sections: ReportOptions['sections'],
): Block[] {
  if (!sections.regions || experiment.readings.length === 0) return [];
  const others = experiment.subjects.length > 1 ? quantitiesOf(experiment.readings).slice(1) : [];
  return [
    ...section(
      1,
      'Readings',
      tableBlocks(readingTable(experiment), ...others.map((quantity) => groupTable(experiment, quantity))),
    ),
    ...section(1, 'Standards', tracerBlocks(input)),
  ];
}

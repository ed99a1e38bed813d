import { basename, dirname, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { analyseStudy, type StudyAnalysis } from '../../../core/analysis/analyse-study.ts';
import { courseScansOf } from '../../../core/analysis/follow.ts';
import { stepsOnEngine } from '../../../core/analysis/steps.ts';
import { InputError } from '../../../core/errors.ts';
import { longCsv, wideCsv } from '../../../core/experiment/csv.ts';
import { type Experiment, experimentOf } from '../../../core/experiment/experiment.ts';
import { GRID_ROWS, type GridRows, usualExperimentFigure } from '../../../core/experiment/scan-grid.ts';
import { experimentWarnings } from '../../../core/experiment/warnings.ts';
import { quantitiesOf, TREND_QUANTITIES, type TrendQuantity } from '../../../core/measure/iron/rows.ts';
import { splitProgress } from '../../../core/progress.ts';
import type { Study } from '../../../core/study/records.ts';
import { FIRST_STUDY_VIEW, firstView } from '../../../core/study/view.ts';
import { findByName } from '../../../core/subject-names.ts';
import { loadEngine } from '../../../workers/engine.ts';
import { FileStudy } from '../../file-study.ts';
import { addInputOptions, type InputOptions } from '../../input.ts';
import { parseNumber } from '../../options/fields.ts';
import { addFigureFileOptions, type FigureFlags, figureFormatOf, figureOptionsFor } from '../../options/figure.ts';
import { addReportOptions, type ReportFlags, reportOptionsFor } from '../../options/report.ts';
import { aboutFile, checkTarget, printJson, printWarning, writeDocument, writeOutputFile } from '../../output.ts';
import { clearProgress, showProgress } from '../../progress.ts';
import { experimentJson, printExperiment } from './print.ts';
import { addSheet, readSheetAt } from './read.ts';
import { addRegion, type GivenRegion, markRegions } from './regions.ts';

interface Options extends InputOptions, ReportFlags, FigureFlags {
  readonly region?: GivenRegion[];
  readonly control?: string;
  readonly quantity?: TrendQuantity;
  readonly ironPerCell?: number;
  readonly figureRows?: GridRows;
  readonly csv?: string;
  readonly wideCsv?: string;
  readonly report?: string;
  readonly json?: boolean;
}

/** The shares of the progress that reading, following and measuring stand for. */
const PROGRESS_WEIGHTS = [1, 8, 12];

const QUANTITY_NEEDS: Record<TrendQuantity, string> = {
  iron: 'standards in the sheet',
  cells: 'standards and --iron-per-cell',
  percent: 'a first scan above the detection limit',
  dose: 'standards and a column dose_ug',
  signal: 'a sheet with no standards',
};

async function checkTargets({ csv, wideCsv: wide, figure, report }: Options, inputs: readonly string[]): Promise<void> {
  const targets = [
    [csv, '.csv'],
    [wide, '.csv'],
    [report, '.pdf'],
    [figure, figure && figureFormatOf(figure).extension],
  ];
  const taken = [...inputs];
  for (const [path, extension = ''] of targets) {
    if (path === undefined) continue;
    await checkTarget(path, extension, taken);
    taken.push(path);
  }
}

function withControl(study: Study, name: string | undefined): Study {
  if (name === undefined) return study;
  const control = findByName(study.groups, name);
  if (control) return { ...study, controlGroupId: control.id };
  const known = study.groups.map((group) => group.name).join(', ');
  throw new InputError(
    `it has no group “${name}”. ${known ? `Give --control one of ${known}.` : 'Add a column “group”.'}`,
  );
}

function quantityFor({ readings }: Experiment, wanted: TrendQuantity | undefined): TrendQuantity {
  const offered = quantitiesOf(readings);
  if (wanted === undefined || offered.includes(wanted)) return wanted ?? offered[0];
  throw new InputError(`--quantity ${wanted} needs ${QUANTITY_NEEDS[wanted]}.`);
}

/** The libraries that draw are loaded only when a figure or a report is asked for. */
async function writeDocuments(
  files: FileStudy,
  analysis: StudyAnalysis,
  quantity: TrendQuantity,
  options: Options,
): Promise<object | null> {
  const { figure, report, colourMap } = options;
  if (figure === undefined && report === undefined) return null;
  const { reportInputOf } = await import('../../../report/gather.ts');
  const scans = Object.fromEntries(analysis.study.scans.map((scan) => [scan.id, { ...firstView(scan), colourMap }]));
  const input = reportInputOf(analysis, files.store, { ...FIRST_STUDY_VIEW, scans }, reportOptionsFor(options));
  if (report !== undefined) await writeDocument(report, (await import('../../../report/report.ts')).buildReport(input));
  if (figure === undefined) return null;
  const { buildFigure } = await import('../../../report/figure/figure.ts');
  const rows = options.figureRows ?? usualExperimentFigure(experimentOf(analysis.iron.rows)).rows;
  const drawing = buildFigure(input, { ...figureOptionsFor(figure, options), experiment: { rows, quantity } });
  const said = experimentWarnings(analysis.iron);
  const unsaid = drawing.then((made) => ({
    ...made,
    warnings: made.warnings.filter((warning) => !said.includes(warning)),
  }));
  const { caption, methods } = await writeDocument(figure, unsaid);
  if (!options.json) process.stdout.write(`Caption\n${caption}\n\nMethods\n${methods}\n\n`);
  return { file: figure, caption, methods };
}

async function run(sheetPath: string, options: Options, command: Command): Promise<void> {
  const { region: regions = [], ironPerCell, csv, report } = options;
  if (ironPerCell !== undefined && !(ironPerCell > 0)) command.error('error: --iron-per-cell must be above zero.');
  const rows = await readSheetAt(sheetPath);
  await checkTargets(options, [sheetPath, ...rows.map(({ path }) => path)]);
  const [onReading, onFollowing, onMeasuring] = splitProgress(
    ({ done, total }) => showProgress(sheetPath, done / total),
    PROGRESS_WEIGHTS,
  );
  const files = new FileStudy(basename(dirname(resolve(sheetPath))));
  const host = { store: files.store, runStep: stepsOnEngine(await loadEngine()) };
  await addSheet(files, host, sheetPath, rows, { ...options, isReported: report !== undefined, onProgress: onReading });

  const { analysis, experiment, quantity } = await aboutFile(sheetPath, async () => {
    const hasSubjects = courseScansOf(files.study).length > 0;
    if (regions.length > 0 && !hasSubjects)
      throw new InputError('it has no scan of a subject to mark. Leave out --region.');
    const described = {
      ...withControl(files.study, options.control),
      ironPgPerCell: ironPerCell ?? null,
      notes: options.notes ?? '',
    };
    const study = regions.length > 0 ? await markRegions(host, described, regions, onFollowing) : described;
    const isDrawn = options.figure !== undefined || report !== undefined;
    const analysed = await analyseStudy(study, host.store, host.runStep, {
      scanIds: isDrawn ? undefined : [],
      onProgress: onMeasuring,
    });
    const found = experimentOf(analysed.iron.rows);
    if (found.readings.length === 0 && analysed.iron.tracers.length === 0) {
      const remedy = hasSubjects
        ? 'Give a --region NAME=ROW,COL.'
        : 'Check that the standards’ signal rises with their iron.';
      throw new InputError(`there is nothing to measure. ${remedy}`);
    }
    if (hasSubjects && regions.length === 0)
      printWarning(sheetPath, 'No --region was given, so only the standards were measured.');
    return { analysis: analysed, experiment: found, quantity: quantityFor(found, options.quantity) };
  });
  clearProgress();
  const { tracers } = analysis.iron;
  for (const warning of experimentWarnings(analysis.iron)) printWarning(sheetPath, warning);
  if (csv !== undefined) await writeOutputFile(csv, longCsv(analysis.iron));
  if (options.wideCsv !== undefined) await writeOutputFile(options.wideCsv, wideCsv(experiment, quantity));
  const figure = await writeDocuments(files, analysis, quantity, options);
  if (options.json) printJson({ ...experimentJson(experiment, tracers), figure });
  else printExperiment(experiment, tracers, quantity);
}

export function addCommand(program: Command): void {
  const command = program
    .command('experiment')
    .description('measure every scan of a sample sheet, and compare its groups or its tracers')
    .argument('<sheet>', 'a CSV or Excel file with a row for each scan')
    .option(
      '--region <name=row,col>',
      'a region, and roughly where it lies in each subject’s first scan; repeat it',
      addRegion,
    )
    .option('--control <group>', 'the group that the others are tested against (default: one named so, or the first)')
    .option('--iron-per-cell <pg>', 'also count cells', parseNumber)
    .addOption(
      new Option('--quantity <kind>', 'for the figure, the wide CSV and the table of groups').choices(
        Object.keys(TREND_QUANTITIES),
      ),
    )
    .option('--csv <out>', 'write a row for each scan and region')
    .option('--wide-csv <out>', 'write a column for each subject, for Prism')
    .option('--report <out.pdf>', 'write a report')
    .option('--json', 'print one JSON object');
  addFigureFileOptions(command).addOption(
    new Option('--figure-rows <kind>', 'one subject of each group, or every subject').choices(Object.keys(GRID_ROWS)),
  );
  addInputOptions(addReportOptions(command)).action(run);
}

import type { Command } from 'commander';
import { withAnalysis, withScan } from '../../../core/edits/scans.ts';
import { planeGrid } from '../../../core/image/planes.ts';
import { checkHasTracer } from '../../../core/image/scale.ts';
import { vialCsv } from '../../../core/measure/vials/csv.ts';
import { vialsDown, widthTable, widthWarnings } from '../../../core/measure/vials/vial-text.ts';
import { METHOD_IDS } from '../../../core/methods/table.ts';
import type { ImageRef } from '../../../core/study/image-ref.ts';
import { FIRST_STUDY_VIEW, firstView } from '../../../core/study/view.ts';
import { buildFigure } from '../../../report/figure/figure.ts';
import { reportInputOf } from '../../../report/gather.ts';
import { buildReport } from '../../../report/report.ts';
import { FileStudy } from '../../file-study.ts';
import { addInputOptions, printNoBlur, readInput } from '../../input.ts';
import {
  addLineOptions,
  frameToMeasure,
  linesToMeasure,
  type LineOptions,
  widthSettingsOf,
} from '../../options/lines.ts';
import { addMethodOptions, type MethodOptions } from '../../options/methods.ts';
import { aboutFile, checkTarget, printJson, writeDocument, writeOutputFile, printWarning } from '../../output.ts';
import { clearProgress } from '../../progress.ts';
import { analyseWithMethods, setUpMethods } from '../../run-methods.ts';
import { diametersJson, printTables, widthsJson } from '../../width-output.ts';
import {
  addFigureOptions,
  checkFigurePanes,
  type FigureFlags,
  figureFormatOf,
  figureOptionsFor,
} from '../../options/figure.ts';
import { addReportOptions, reportOptionsFor, type ReportFlags } from '../../options/report.ts';

interface Options extends LineOptions, MethodOptions, ReportFlags, FigureFlags {
  readonly report?: string;
  readonly csv?: string;
  readonly json?: boolean;
  readonly resampling: boolean;
}

const RESIDUALS = METHOD_IDS.map((method): ImageRef => ({ kind: 'residual', method }));

async function analyse(path: string, options: Options, command: Command): Promise<void> {
  const { report, figure, timeAxis, scanAxis } = options;
  if (report === undefined && figure === undefined)
    command.error("error: required option '--report <out.pdf>' or '--figure <out>' not specified");
  const inputs = [path, options.psf ?? []].flat();
  if (report !== undefined) await checkTarget(report, '.pdf', inputs);
  if (figure !== undefined) await checkTarget(figure, figureFormatOf(figure).extension, [inputs, report ?? []].flat());
  if (options.csv !== undefined) await checkTarget(options.csv, '.csv', inputs);
  const figureOptions = figure === undefined ? null : figureOptionsFor(figure, options);
  const input = await readInput(path, options);
  const files = new FileStudy('', input.details.scanner);
  const { analysis, plane } = await aboutFile(path, async () => {
    const image = frameToMeasure(path, input);
    checkHasTracer(image.data);
    printNoBlur(path, image, input.details);
    const { plane, lines } = linesToMeasure(path, image, options);
    const { id, name } = files.add(path, input, { timeAxis, scanAxis, isReported: true, isShared: true });
    await setUpMethods(files, id, options);
    const marked = withAnalysis(withScan(files.study, id, { marks: lines }), id, widthSettingsOf(options));
    files.study = { ...marked, name: input.details.study ?? name, notes: options.notes ?? '' };
    if (figure !== undefined && figureOptions)
      await aboutFile(figure, () => checkFigurePanes(figureOptions, planeGrid(image, plane.axis)));
    return { analysis: await analyseWithMethods(path, files, id, { ...options, fitsObjects: true }), plane };
  });

  const [{ scan, input: measured, measurements }] = analysis.scans;
  const view = {
    ...FIRST_STUDY_VIEW,
    scans: { [scan.id]: { ...firstView(scan), plane, colourMap: options.colourMap } },
  };
  const content = reportInputOf(analysis, files.store, view, reportOptionsFor(options), RESIDUALS);
  const tables = measurements.lines;
  if (report !== undefined) await writeDocument(report, buildReport(content));
  const drawn =
    figure === undefined || !figureOptions ? null : await writeDocument(figure, buildFigure(content, figureOptions));
  clearProgress();
  for (const { message } of widthWarnings(tables, 0)) printWarning(path, message);
  if (options.csv !== undefined) await writeOutputFile(options.csv, vialCsv(tables));

  if (!options.json) {
    printTables(tables, (table) => vialsDown(widthTable(table, 'along'), table.noun));
    if (drawn) process.stdout.write(`\nCaption\n${drawn.caption}\n\nMethods\n${drawn.methods}\n`);
    return;
  }
  const images = measured.images.map(({ key, image, result }, row) => ({
    method: key,
    ...widthsJson(image, tables, row, options.baseline),
    ...(result && { parameters: result.recipe.parameters, ...result.outcome, trust: result.trust }),
  }));
  const skipped = measured.skipped.map(({ label, reason }) => ({ label, reason }));
  const words = drawn && { file: figure, caption: drawn.caption, methods: drawn.methods };
  printJson({
    report: report ?? null,
    figure: words,
    csv: options.csv ?? null,
    images,
    diameters: diametersJson(tables),
    skipped,
  });
}

export function addCommand(program: Command): void {
  const command = program
    .command('analyze')
    .description('run every method, measure the vials and write a PDF report or a figure')
    .argument('<file>', 'a scan, or a folder that holds one DICOM series')
    .option('--report <out.pdf>', 'the report to write')
    .option('--csv <out.csv>', 'also write the table of widths')
    .option('--no-resampling', 'skip the repeated runs that give each result’s widths their uncertainty')
    .option('--json', 'print the widths, settings and trust checks as one JSON object');
  addInputOptions(addMethodOptions(addLineOptions(addFigureOptions(addReportOptions(command))))).action(analyse);
}

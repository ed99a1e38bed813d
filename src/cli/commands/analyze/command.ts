import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { measureLines } from '../../../core/analysis/measure.ts';
import { gridOf, statisticsOf, type Image } from '../../../core/image/image.ts';
import { planeGrid, transposeGrid, type Plane } from '../../../core/image/planes.ts';
import { checkHasTracer } from '../../../core/image/scale.ts';
import { vialCsv } from '../../../core/measure/vials/csv.ts';
import { vialsDown, widthTable, widthWarnings } from '../../../core/measure/vials/vial-text.ts';
import { geometryOf } from '../../../core/study/geometry.ts';
import type { Origin } from '../../../core/study/records.ts';
import { EMPTY_REVIEW, type ProfileLine } from '../../../core/study/review.ts';
import { firstView } from '../../../core/study/view.ts';
import { stemOf } from '../../../formats/io/source.ts';
import { buildFigure } from '../../../report/figure/figure.ts';
import { isResidual, type ReportScan } from '../../../report/input.ts';
import { buildReport } from '../../../report/report.ts';
import { checksumOf } from '../../../workers/checksum.ts';
import { addInputOptions, printNoBlur, readInput, type Input } from '../../input.ts';
import { addLineOptions, frameToMeasure, linesToMeasure, type LineOptions } from '../../options/lines.ts';
import { addMethodOptions, readMeasuredPsf, type MethodOptions } from '../../options/methods.ts';
import { aboutFile, checkTarget, printJson, printNotice, writeOutputFile, printWarning } from '../../output.ts';
import { clearProgress } from '../../progress.ts';
import { printTables, widthsJson } from '../../width-output.ts';
import {
  addFigureOptions,
  checkFigurePanes,
  type FigureFlags,
  figureFormatOf,
  figureOptionsFor,
} from './figure-options.ts';
import { runMethods, settingsFor } from './methods.ts';
import { addReportOptions, reportOptionsFor, type ReportFlags } from './report-options.ts';

interface Options extends LineOptions, MethodOptions, ReportFlags, FigureFlags {
  readonly report?: string;
  readonly csv?: string;
  readonly json?: boolean;
  readonly resampling: boolean;
}

/** The scan as a study would hold it. */
function recordOf(
  path: string,
  input: Input,
  image: Image,
  options: Options,
  plane: Plane,
  lines: ProfileLine[],
): ReportScan['record'] {
  const { format, variable, details, notices, madeWith, frameCount, sources } = input;
  const fileName = basename(resolve(path));
  // The file's own spacing matters to the report only in whether the user gave another.
  const shown = { ...gridOf(image), spacingMm: options.spacing ? null : image.spacingMm };
  const grid = (options.transpose ? transposeGrid(shown) : shown) as Origin['grid'];
  const split = options.timeAxis ?? options.scanAxis;
  const read = {
    fileName,
    format,
    variable,
    details,
    madeWith,
    notices: [...notices],
    frames: frameCount,
    splitAxis: split,
  };
  return {
    name: stemOf(fileName),
    sourceSha256: checksumOf(sources.map(({ bytes }) => bytes)),
    origin: { ...read, grid, range: statisticsOf(image.data), hasTruth: false },
    geometry: geometryOf(image, Boolean(options.transpose)),
    review: {
      annotations: lines,
      measurement: { ...EMPTY_REVIEW.measurement, baseline: options.baseline, fit: options.fit },
    },
    view: { ...firstView(image.shape, false), plane, frame: options.frame ?? 0, colourMap: options.colourMap },
  };
}

async function analyse(path: string, options: Options, command: Command): Promise<void> {
  const { report, figure } = options;
  if (report === undefined && figure === undefined)
    command.error("error: required option '--report <out.pdf>' or '--figure <out>' not specified");
  const inputs = [path, options.psf ?? []].flat();
  if (report !== undefined) await checkTarget(report, '.pdf', inputs);
  if (figure !== undefined) await checkTarget(figure, figureFormatOf(figure).extension, [inputs, report ?? []].flat());
  if (options.csv !== undefined) await checkTarget(options.csv, '.csv', inputs);
  const figureOptions = figure === undefined ? null : figureOptionsFor(figure, options);
  const input = await readInput(path, options);
  const { record, runs } = await aboutFile(path, async () => {
    const image = frameToMeasure(path, input);
    checkHasTracer(image.data);
    printNoBlur(path, image, input.details);
    const { plane, lines } = linesToMeasure(path, image, options);
    const psf = await readMeasuredPsf(options);
    const settings = settingsFor(options, image, input.details, psf);
    const record = { ...recordOf(path, input, image, options, plane, lines), settings };
    if (figure !== undefined && figureOptions)
      await aboutFile(figure, () => checkFigurePanes(figureOptions, planeGrid(image, plane.axis)));
    const isResampled = options.resampling && lines.length > 0;
    return { record, runs: await runMethods({ path, scan: image, record, measured: psf, options, isResampled }) };
  });

  const { study = record.name, subject = '', date = '', tracer = '', scanner = '' } = input.details;
  const content = {
    options: reportOptionsFor(options),
    createdAt: new Date().toISOString(),
    study: { name: study, subject, date, tracer, scanner, tags: [], notes: options.notes ?? '' },
    scans: [{ record, ...runs }],
  };
  const compared = runs.images.filter((image) => !isResidual(image));
  const tables = measureLines(compared, record.review);
  const write = async <T extends { bytes: Uint8Array; warnings: string[] }>(
    out: string,
    making: Promise<T>,
  ): Promise<T> => {
    const made = await aboutFile(out, () => making);
    await writeOutputFile(out, made.bytes);
    for (const warning of made.warnings) printNotice(out, warning);
    return made;
  };
  if (report !== undefined) await write(report, buildReport(content));
  const drawn =
    figure === undefined || !figureOptions ? null : await write(figure, buildFigure(content, figureOptions));
  clearProgress();
  for (const { message } of widthWarnings(tables, 0)) printWarning(path, message);
  if (options.csv !== undefined) await writeOutputFile(options.csv, vialCsv(tables));

  if (!options.json) {
    printTables(tables, (table) => vialsDown(widthTable(table, 'along')));
    if (drawn) process.stdout.write(`\nCaption\n${drawn.caption}\n\nMethods\n${drawn.methods}\n`);
    return;
  }
  const images = compared.map(({ key, image, result }, row) => ({
    method: key,
    ...widthsJson(image, tables, row, options.baseline),
    ...(result && { parameters: result.recipe.parameters, ...result.outcome, trust: result.trust }),
  }));
  const words = drawn && { file: figure, caption: drawn.caption, methods: drawn.methods };
  printJson({ report: report ?? null, figure: words, csv: options.csv ?? null, images, skipped: runs.skipped });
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

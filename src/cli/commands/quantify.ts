import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type IronScan, quantifyStudy, type StudyIron } from '../../core/analysis/iron.ts';
import { InputError } from '../../core/errors.ts';
import { formatShape, type Grid } from '../../core/image/image.ts';
import { calibrate } from '../../core/measure/iron/calibration.ts';
import { lineWarnings } from '../../core/measure/iron/quantify-warnings.ts';
import { calibrationTable, ironCell } from '../../core/measure/iron/region-text.ts';
import { type IronRow, ironRowsCsv, timeCurveTable, timeSeriesOf } from '../../core/measure/iron/trend.ts';
import { numberCell, numberColumns, textColumns, type TextTable } from '../../core/measure/text-table.ts';
import { splitProgress } from '../../core/progress.ts';
import { calibrationJson, type CalibrationRecord, parseCalibration } from '../../core/study/calibration.ts';
import { newScanOf } from '../../core/study/new-scan.ts';
import { EMPTY_REVIEW, MAX_NAME_LENGTH, type Point, type SourceRegion } from '../../core/study/review.ts';
import { SERIES } from '../../core/study/series.ts';
import { conditionsOf } from '../../core/study/subjects.ts';
import { readSources } from '../../formats/io/disk.ts';
import { stemOf } from '../../formats/io/source.ts';
import { decodeText } from '../../formats/text/encoding.ts';
import { loadEngine } from '../../workers/engine.ts';
import { addInputOptions, emptyStartNotice, type InputOptions, numberList, readInput } from '../input.ts';
import { parseNumber } from '../options/fields.ts';
import { addPointSourceOptions, type PointSourceOptions, readMeasuredPsf } from '../options/methods.ts';
import { aboutFile, checkTarget, printJson, printNotice, printWarning, writeOutputFile } from '../output.ts';
import { reportFailure } from '../program.ts';
import { clearProgress, showProgress } from '../progress.ts';
import { tableText } from '../table-text.ts';

interface Marked {
  readonly at: number[];
  readonly ironUg: number | null;
  /** A standard's own file, where that is not the first. */
  readonly file?: string;
}

interface Options extends InputOptions, PointSourceOptions {
  readonly standard?: Marked[];
  readonly sample?: Marked[];
  readonly calibration?: string;
  readonly saveCalibration?: string;
  readonly ironPerCell?: number;
  readonly csv?: string;
  readonly json?: boolean;
}

/** The share of the progress that reading the files stands for. */
const READING_SHARE = 0.05;

const parsePoint = numberList([2, 3], '18,20');

function addStandard(text: string, earlier: Marked[] = []): Marked[] {
  const colon = text.lastIndexOf(':');
  const file = colon > 0 ? text.slice(0, colon) : undefined;
  const [point, mass = '', ...rest] = text.slice(colon + 1).split('=');
  if (rest.length > 0 || !/^\s*[\d.]+(e[-+]?\d+)?\s*$/i.test(mass) || !Number.isFinite(Number(mass)))
    throw new InvalidArgumentError(
      'Give a point and its iron in micrograms, as in 18,20=2.5 or standard.dcm:18,20=2.5.',
    );
  return [...earlier, { at: parsePoint(point), ironUg: Number(mass), file }];
}

const addSample = (text: string, earlier: Marked[] = []): Marked[] => [
  ...earlier,
  { at: parsePoint(text), ironUg: null },
];

/** The regions of those marks that `isHere` picks. Each is numbered among all the marks. */
function regionsOf(
  marks: readonly Marked[],
  role: 'standard' | 'sample',
  { shape }: Grid,
  isHere: (mark: Marked) => boolean,
): SourceRegion[] {
  return marks.flatMap((mark, nth): SourceRegion[] => {
    if (!isHere(mark)) return [];
    const { at, ironUg } = mark;
    if (at.length !== shape.length || at.some((index, axis) => index < -0.5 || index >= shape[axis] - 0.5)) {
      const form = shape.length === 3 ? 'SLICE,ROW,COL' : 'ROW,COL';
      throw new InputError(
        `--${role} ${at.join(',')} is not in its ${formatShape(shape)} pixels. Give ${form}, counted from 0.`,
      );
    }
    const name = `${role === 'sample' ? 'Sample' : 'Standard'} ${nth + 1}`;
    const plane = { axis: 0, index: at.length === 3 ? Math.round(at[0]) : 0 };
    return [{ kind: 'source', id: name, name, plane, at: at.slice(-2) as Point, role, knownIronUg: ironUg }];
  });
}

/** `holdsSamples` is false for a file that is only named by a --standard. */
async function readIronScan(path: string, number: number, options: Options, holdsSamples: boolean): Promise<IronScan> {
  const input = await readInput(path, options);
  const { frames, details } = input;
  const emptyStart = emptyStartNotice(frames);
  if (emptyStart) printNotice(path, emptyStart);
  const { format, variable, madeWith } = input;
  const scan = newScanOf(input, { format, variable, madeWith, name: path, fileName: path, sourceSha256: '' });
  const annotations = await aboutFile(path, () => [
    ...regionsOf(options.standard ?? [], 'standard', frames[0], ({ file }) => (file ? file === path : number === 0)),
    ...regionsOf(options.sample ?? [], 'sample', frames[0], () => holdsSamples),
  ]);
  return {
    number,
    name: path,
    checksum: String(number),
    subject: details.subject ?? '',
    date: details.date ?? '',
    conditions: conditionsOf(scan, details.tracer?.slice(0, MAX_NAME_LENGTH) ?? ''),
    frameSeconds: details.frameSeconds ?? null,
    keyFrame: scan.origin.brightestFrame ?? 0,
    review: { annotations, measurement: { ...EMPTY_REVIEW.measurement, ironPgPerCell: options.ironPerCell ?? null } },
    frames: frames.map((image) => [
      { key: 'reconstruction', series: 'reconstruction', label: SERIES.reconstruction.label, image },
    ]),
  };
}

function rowsTable(rows: readonly IronRow[]): TextTable {
  return {
    title: 'Samples',
    columns: [...textColumns('File', 'Date', 'Sample'), ...numberColumns('Frame', 'Signal', 'Iron (µg)')],
    rows: rows.map((row) => ({
      cells: [
        ...[row.scanName, row.date, row.region].map((text) => ({ text })),
        numberCell(row.frame),
        numberCell(row.signal),
        ironCell(row),
      ],
    })),
    notes: [
      rows.some(({ detectionLimitUg }) => detectionLimitUg !== null)
        ? '± is one standard deviation, with the calibration’s.'
        : 'Iron needs --standard or --calibration.',
    ],
  };
}

function rowJson(row: IronRow, samples: readonly Marked[]): object {
  const sample = Number(row.region.split(' ')[1]);
  return {
    file: row.scanName,
    subject: row.subject || null,
    date: row.date || null,
    day: row.day,
    frame: row.frame,
    seconds: row.seconds,
    sample,
    at: samples[sample - 1].at,
    signal: row.signal,
    ironUg: row.ironUg,
    uncertaintyUg: row.uncertaintyUg,
    detectionLimitUg: row.detectionLimitUg,
    belowLimit: row.isBelowLimit,
    cells: row.cells,
    percentOfFirst: row.percentOfFirst,
    warnings: row.warnings,
  };
}

function print({ calibration: record, rows }: StudyIron, { json, sample = [] }: Options): void {
  const calibration = record && calibrate(record);
  const lines = rows.flatMap(({ scanName, region, warnings }) =>
    warnings.map(({ message }) => JSON.stringify([scanName, `${region}: ${message}`])),
  );
  for (const line of new Set(lines)) printWarning(...(JSON.parse(line) as [string, string]));
  if (json) return printJson({ calibration, rows: rows.map((row) => rowJson(row, sample)) });
  const tables = [
    ...(calibration ? [calibrationTable(calibration)] : []),
    ...(rows.length > 0 ? [rowsTable(rows)] : []),
    ...timeSeriesOf(rows).map((own) => ({ ...timeCurveTable(own), title: `Time curves of ${own[0].scanName}` })),
  ];
  process.stdout.write(tables.map(tableText).join('\n'));
}

function readCalibration(path: string): Promise<CalibrationRecord> {
  return aboutFile(path, () => {
    const record = parseCalibration(decodeText(readSources(path)[0].bytes));
    if (record.rule !== 'fit' || !record.psf)
      throw new InputError(
        'it was made with drawn or threshold regions, which only the window can repeat. Make one with --standard.',
      );
    if (!calibrate(record))
      throw new InputError('its standards’ signal does not rise with their iron. Make it again with --standard.');
    return { ...record, id: record.id || randomUUID() };
  });
}

/** The standards as a calibration, which is refused if one of them could not be measured. */
function calibrationFrom(
  { calibration, sources }: StudyIron,
  files: readonly string[],
  name: string,
): CalibrationRecord {
  for (const [number, own] of Object.entries(sources)) {
    const failed = Object.entries(own).find(([id, { problem }]) => problem && id.startsWith('Standard'));
    if (failed) throw new InputError(`${files[Number(number)]}: ${failed[0]}: ${failed[1].problem}`);
  }
  const line = calibration && calibrate(calibration);
  if (!line)
    throw new InputError(
      `${files[0]}: the standards’ signal does not rise with their iron. Check each --standard’s point and mass.`,
    );
  return {
    ...calibration,
    id: randomUUID(),
    name,
    standards: calibration.standards.map((standard) => ({
      ...standard,
      scan: basename(standard.scan).slice(0, MAX_NAME_LENGTH),
    })),
  };
}

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  const { standard, sample, saveCalibration, csv, ironPerCell } = options;
  if (saveCalibration !== undefined && !standard)
    command.error('error: --save-calibration needs at least one --standard.');
  if (!sample && saveCalibration === undefined)
    command.error('error: give a --sample ROW,COL, or --save-calibration with the standards.');
  if (ironPerCell !== undefined && !(ironPerCell > 0)) command.error('error: --iron-per-cell must be above zero.');
  const standardFiles = (standard ?? []).map(({ file }) => file ?? paths[0]);
  const files = [...paths, ...new Set(standardFiles.filter((file) => !paths.includes(file)))];
  const inputs = [...files, options.calibration ?? [], options.psf ?? []].flat();
  if (csv !== undefined) await checkTarget(csv, '.csv', inputs);
  if (saveCalibration !== undefined) await checkTarget(saveCalibration, '.json', inputs);
  const kept = options.calibration === undefined ? null : await readCalibration(options.calibration);

  const subject = files.length === 1 ? files[0] : `${files.length} files`;
  const [onReading, onMeasuring] = splitProgress(
    ({ done, total }) => showProgress(subject, done / total),
    [READING_SHARE, 1 - READING_SHARE],
  );
  const scans: IronScan[] = [];
  const psf = await readMeasuredPsf(options);
  const pointSource = psf ? { ...psf, checksum: '' } : undefined;
  for (const [number, path] of files.entries()) {
    onReading({ done: number, total: files.length });
    const reading = readIronScan(path, number, options, number < paths.length).then(
      (scan) => void scans.push({ ...scan, pointSource }),
    );
    await (standardFiles.includes(path) ? reading : reading.catch(reportFailure));
  }
  if (scans.length === 0) return;
  const found = quantifyStudy(await loadEngine(), scans, kept, {}, { onProgress: onMeasuring });
  clearProgress();
  const name = stemOf(basename(saveCalibration ?? paths[0]));
  const iron = standard ? { ...found, calibration: calibrationFrom(found, files, name) } : found;
  const rows = iron.rows.map((row) => ({ ...row, frame: row.frame + (options.frame ?? 0) }));
  const line = iron.calibration && calibrate(iron.calibration);
  if (line && !sample) for (const { message } of lineWarnings(line)) printWarning(paths[0], message);
  if (saveCalibration !== undefined && iron.calibration) {
    await writeOutputFile(saveCalibration, calibrationJson(iron.calibration));
    if (!options.json) printNotice(saveCalibration, 'Saved. Use it with --calibration.');
  }
  if (csv !== undefined) await writeOutputFile(csv, ironRowsCsv(rows));
  print({ ...iron, rows }, options);
}

export function addCommand(program: Command): void {
  const command = program
    .command('quantify')
    .description('measure the iron in each sample, for each file and frame')
    .argument('<file...>', 'scans, or folders that each hold one DICOM series')
    .option(
      '--standard <[file:]row,col=ug>',
      'a point inside a standard, of the first file unless one is named, and its iron; repeat it',
      addStandard,
    )
    .option(
      '--sample <row,col>',
      'a point inside a sample, in every file; repeat it. In a volume: slice,row,col',
      addSample,
    )
    .addOption(
      new Option('--calibration <json>', 'use a saved calibration').conflicts(['standard', 'saveCalibration', 'psf']),
    )
    .option('--save-calibration <json>', 'save the standards as a calibration')
    .option('--iron-per-cell <pg>', 'also count cells', parseNumber)
    .option('--csv <out>', 'write a row for each file, frame and sample')
    .option('--json', 'print one JSON object');
  addInputOptions(
    addPointSourceOptions(command, 'a scan of a point source, in place of the PSF that the standards show'),
  ).action(run);
}

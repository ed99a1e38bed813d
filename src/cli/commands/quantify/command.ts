import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { analyseStudy } from '../../../core/analysis/analyse-study.ts';
import type { StudyIron } from '../../../core/analysis/iron.ts';
import { stepsOnEngine } from '../../../core/analysis/steps.ts';
import { copyOf, switchCalibration } from '../../../core/edits/calibrations.ts';
import { withScan } from '../../../core/edits/scans.ts';
import { InputError } from '../../../core/errors.ts';
import { calibrate, thresholdRuleOf } from '../../../core/measure/iron/calibration.ts';
import { lineWarnings } from '../../../core/measure/iron/quantify-warnings.ts';
import { type IronRow, ironRowsCsv } from '../../../core/measure/iron/rows.ts';
import { splitProgress } from '../../../core/progress.ts';
import { secondsOfFrame } from '../../../core/scan.ts';
import { MAX_NAME_LENGTH } from '../../../core/study/annotations.ts';
import { calibrationJson, type CalibrationRecord, parseCalibration } from '../../../core/study/calibration.ts';
import { newId, newSubject, type Study } from '../../../core/study/records.ts';
import { readSources } from '../../../formats/io/disk.ts';
import { stemOf } from '../../../formats/io/source.ts';
import { decodeText } from '../../../formats/text/encoding.ts';
import { loadEngine } from '../../../workers/engine.ts';
import { FileStudy } from '../../file-study.ts';
import { addInputOptions, emptyStartNotice, type InputOptions, numberList, readInput } from '../../input.ts';
import { parseNumber } from '../../options/fields.ts';
import { addPointSourceOptions, type PointSourceOptions, readPointSource } from '../../options/methods.ts';
import { aboutFile, checkTarget, printNotice, printWarning, writeOutputFile } from '../../output.ts';
import { reportFailure } from '../../program.ts';
import { clearProgress, showProgress } from '../../progress.ts';
import {
  addSample,
  addStandard,
  type GivenPoint,
  idOf,
  markPoints,
  nameOf,
  parseThreshold,
  type RuleOptions,
} from './points.ts';
import { printIron } from './print.ts';

interface Options extends InputOptions, PointSourceOptions, RuleOptions {
  readonly standard?: GivenPoint[];
  readonly sample?: GivenPoint[];
  readonly calibration?: string;
  readonly saveCalibration?: string;
  readonly ironPerCell?: number;
  readonly subject?: string;
  readonly csv?: string;
  readonly json?: boolean;
}

/** The share of the progress that reading the files stands for. */
const READING_SHARE = 0.05;

/** Where the first of a scan's frames lies in its file, which differs from its start after --frame. */
type FirstFrame = Pick<IronRow, 'frame' | 'seconds'>;

/** Adds a file with its points marked, and gives its scan's id. */
async function addMarkedFile(
  files: FileStudy,
  path: string,
  points: readonly GivenPoint[],
  options: Options,
): Promise<[string, FirstFrame]> {
  const input = await readInput(path, options);
  const emptyStart = emptyStartNotice(input.frames);
  if (emptyStart) printNotice(path, emptyStart);
  const { id } = files.add(path, input, { name: path, isCutToChoice: true });
  files.study = await aboutFile(path, () => markPoints(files.study, id, points, options));
  return [id, { frame: input.firstFrame, seconds: secondsOfFrame(input.whole.details, input.firstFrame) }];
}

function withOneSubject(study: Study, name: string): Study {
  const subject = newSubject(name);
  return { ...study, subjects: [subject], scans: study.scans.map((scan) => ({ ...scan, subjectId: subject.id })) };
}

async function usePointSource(files: FileStudy, options: Options): Promise<void> {
  const input = await readPointSource(options);
  if (!input) return;
  const { scans } = files.study;
  const otherPsf = files.addPointSource(String(options.psf), input);
  for (const { id, settings } of scans)
    files.study = withScan(files.study, id, { settings: { ...settings, otherPsf } });
}

function readCalibration(path: string, { threshold }: RuleOptions): Promise<CalibrationRecord> {
  return aboutFile(path, () => {
    const record = parseCalibration(decodeText(readSources(path)[0].bytes));
    if (threshold && record.rule !== thresholdRuleOf(threshold))
      throw new InputError(
        'it was made with another rule than this --threshold. Make one with --standard and that rule.',
      );
    if (!threshold && (record.rule !== 'fit' || !record.psf))
      throw new InputError(
        'it was made with drawn or threshold regions. Give the --threshold that it was made with, or make one with --standard.',
      );
    if (!calibrate(record))
      throw new InputError('its standards’ signal does not rise with their iron. Make it again with --standard.');
    return { ...record, id: record.id || newId() };
  });
}

/** The standards as a calibration, which is refused if one of them could not be measured. */
function calibrationFrom(
  study: Study,
  iron: StudyIron,
  standards: readonly GivenPoint[],
  name: string,
): CalibrationRecord {
  for (const scan of study.scans) {
    for (const standard of standards) {
      const problem = iron.sources[scan.id]?.[idOf(standard)]?.problem;
      if (problem) throw new InputError(`${scan.name}: ${nameOf(standard)}: ${problem}`);
    }
  }
  const calibration = iron.calibrations[study.calibrations[0].id].record;
  const missed = standards.find((standard) => !calibration?.standards.some((each) => each.name === nameOf(standard)));
  if (missed)
    throw new InputError(
      `${missed.file ?? study.scans[0].name}: ${nameOf(missed)}: no pixel there passes the threshold. Check its point.`,
    );
  const line = calibration && calibrate(calibration);
  if (!line)
    throw new InputError(
      `${study.scans[0].name}: the standards’ signal does not rise with their iron. Check each --standard’s point and mass.`,
    );
  return {
    ...calibration,
    id: newId(),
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
  if (options.threshold?.kind === 'background-sd' && !options.background)
    command.error('error: a --threshold in standard deviations needs a --background.');
  const standardFiles = (standard ?? []).map(({ file }) => file ?? paths[0]);
  const allPaths = [...paths, ...new Set(standardFiles.filter((file) => !paths.includes(file)))];
  const inputs = [...allPaths, options.calibration ?? [], options.psf ?? []].flat();
  if (csv !== undefined) await checkTarget(csv, '.csv', inputs);
  if (saveCalibration !== undefined) await checkTarget(saveCalibration, '.json', inputs);
  const kept = options.calibration === undefined ? null : await readCalibration(options.calibration, options);

  const label = allPaths.length === 1 ? allPaths[0] : `${allPaths.length} files`;
  const [onReading, onMeasuring] = splitProgress(
    ({ done, total }) => showProgress(label, done / total),
    [READING_SHARE, 1 - READING_SHARE],
  );
  const files = new FileStudy(label);
  const firstFrames = new Map<string, FirstFrame>();
  for (const [nth, path] of allPaths.entries()) {
    onReading({ done: nth, total: allPaths.length });
    const standards = (standard ?? []).filter(({ file }) => (file ? file === path : nth === 0));
    const points = [...standards, ...(nth < paths.length ? (sample ?? []) : [])];
    const reading = addMarkedFile(files, path, points, options).then((added) => void firstFrames.set(...added));
    await (standardFiles.includes(path) ? reading : reading.catch(reportFailure));
  }
  if (firstFrames.size === 0) return;
  if (options.subject !== undefined) files.study = withOneSubject(files.study, options.subject);
  await usePointSource(files, options);
  const calibrated = kept ? switchCalibration(files.study, files.study.calibrations[0].id, copyOf(kept)) : files.study;
  const study = { ...calibrated, ironPgPerCell: ironPerCell ?? null };
  const request = { scanIds: [], onProgress: onMeasuring };
  const { iron } = await analyseStudy(study, files.store, stepsOnEngine(await loadEngine()), request);
  clearProgress();
  const name = stemOf(basename(saveCalibration ?? paths[0]));
  const calibration = standard ? calibrationFrom(study, iron, standard, name) : kept;
  const rows = iron.rows.map((row) => (options.frame === undefined ? row : { ...row, ...firstFrames.get(row.scan) }));
  const line = calibration && calibrate(calibration);
  if (line && !sample) for (const { message } of lineWarnings(line)) printWarning(paths[0], message);
  if (saveCalibration !== undefined && calibration) {
    await writeOutputFile(saveCalibration, calibrationJson(calibration));
    if (!options.json) printNotice(saveCalibration, 'Saved. Use it with --calibration.');
  }
  if (csv !== undefined) await writeOutputFile(csv, ironRowsCsv(rows));
  printIron(calibration, rows, sample ?? [], options.json);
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
    .addOption(
      new Option(
        '--threshold <rule>',
        'sum the pixels above 50% of the peak, or 5sd above the background, as other papers do',
      )
        .argParser(parseThreshold)
        .conflicts('psf'),
    )
    .option('--background <row,col,row,col>', 'two corners of an empty rectangle', numberList([4], '0,0,10,20'))
    .option('--subject <name>', 'every file is of this one subject, whatever its header says')
    .option('--iron-per-cell <pg>', 'also count cells', parseNumber)
    .option('--csv <out>', 'write a row for each file, frame and sample')
    .option('--json', 'print one JSON object');
  addInputOptions(
    addPointSourceOptions(command, 'a scan of a point source, in place of the PSF that the standards show'),
  ).action(run);
}

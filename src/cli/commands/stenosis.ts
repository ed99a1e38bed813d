import { type Command, InvalidArgumentError } from 'commander';
import { deviation, minIndex, range } from 'd3-array';
import { analyseStudy } from '../../core/analysis/analyse-study.ts';
import { withScan } from '../../core/edits/scans.ts';
import { InputError } from '../../core/errors.ts';
import { type Grid, pixelSize } from '../../core/image/image.ts';
import { diameterStenosisOf } from '../../core/measure/vessel/vessel-grade.ts';
import { type GradedVessel, gradeText, vesselCsv, vesselWarnings } from '../../core/measure/vessel/vessel-text.ts';
import { MAX_VESSEL_POINTS, vesselThrough } from '../../core/study/annotations.ts';
import { FIRST_STUDY_VIEW, firstView } from '../../core/study/view.ts';
import { reportInputOf } from '../../report/gather.ts';
import { buildReport } from '../../report/report.ts';
import { addInputOptions, numberList } from '../input.ts';
import { checkPlaces, type ObjectOptions, readForObjects } from '../object-input.ts';
import { addPointSourceOptions } from '../options/methods.ts';
import { addReportOptions, type ReportFlags, reportOptionsFor } from '../options/report.ts';
import { aboutFile, checkTarget, printJson, printWarning, writeDocument, writeOutputFile } from '../output.ts';
import { clearProgress, showProgress } from '../progress.ts';

interface Options extends ObjectOptions, ReportFlags {
  readonly path: number[];
  readonly csv?: string;
  readonly report?: string;
}

function parsePath(text: string): number[] {
  try {
    return numberList(range(4, 3 * MAX_VESSEL_POINTS + 1), '')(text);
  } catch {
    throw new InvalidArgumentError(
      `Give from 2 to ${MAX_VESSEL_POINTS} points in order, with commas between all the numbers, as in 60,44,60,196.`,
    );
  }
}

function pointsOf(numbers: readonly number[], grid: Grid): number[][] {
  const { length } = grid.shape;
  const count = numbers.length / length;
  if (!Number.isInteger(count) || count < 2 || count > MAX_VESSEL_POINTS) {
    const form = length === 3 ? 'SLICE,ROW,COL' : 'ROW,COL';
    throw new InputError(
      `--path has ${numbers.length} numbers. Give from 2 to ${MAX_VESSEL_POINTS} points, each as ${form}.`,
    );
  }
  const points = range(count).map((nth) => numbers.slice(nth * length, (nth + 1) * length));
  checkPlaces('the point', points, grid);
  return points;
}

/** The axis of a volume along which a projection shows the vessel longest. */
function viewAxisOf(points: readonly number[][], grid: Grid): number {
  if (grid.shape.length === 2) return 0;
  return minIndex(pixelSize(grid), (step, axis) => deviation(points, (point) => step * point[axis]));
}

function vesselJson(vessel: GradedVessel): object {
  const { areaStenosis, interval, unit, psfOrigin, centreline, profile } = vessel;
  const lesion = areaStenosis === null ? null : vessel.lesion;
  return {
    areaStenosis,
    interval,
    diameterStenosis: areaStenosis === null ? null : diameterStenosisOf(areaStenosis),
    at: lesion?.at ?? null,
    lesionLengthMm: unit === 'mm' ? (lesion?.length ?? null) : null,
    warnings: vesselWarnings(vessel),
    unit,
    lesionPosition: lesion?.position ?? null,
    lesionLength: lesion?.length ?? null,
    psf: psfOrigin,
    centreline,
    profile: profile && { positions: profile.free.positions, tracerPerLength: profile.free.amounts },
  };
}

async function grade(path: string, options: Options): Promise<void> {
  const { csv, report } = options;
  const inputs = [path, options.psf ?? []].flat();
  if (csv !== undefined) await checkTarget(csv, '.csv', inputs);
  if (report !== undefined) await checkTarget(report, '.pdf', inputs);
  const { host, study, scanId, image } = await readForObjects(path, options, report !== undefined);
  const analysis = await aboutFile(path, () => {
    const points = pointsOf(options.path, image);
    const marks = [vesselThrough('vessel', 'Vessel', points, viewAxisOf(points, image))];
    const marked = { ...withScan(study, scanId, { marks }), notes: options.notes ?? '' };
    return analyseStudy(marked, host.store, host.runStep, {
      scanIds: [scanId],
      fitsObjects: true,
      onProgress: ({ done, total }) => showProgress(path, done / total),
    });
  });
  const [{ scan, measurements }] = analysis.scans;
  const [vessel] = measurements.vessels;
  if (csv !== undefined) await writeOutputFile(csv, vesselCsv([vessel]));
  if (report !== undefined) {
    const view = { ...firstView(scan), plane: vessel.mark.plane, colourMap: options.colourMap };
    const studyView = { ...FIRST_STUDY_VIEW, scans: { [scanId]: view } };
    await writeDocument(report, buildReport(reportInputOf(analysis, host.store, studyView, reportOptionsFor(options))));
  }
  if (options.json) return printJson(vesselJson(vessel));
  clearProgress();
  process.stdout.write(`${gradeText(vessel)}\n`);
  if (!vessel.problem) for (const warning of vesselWarnings(vessel)) printWarning(path, warning);
}

export function addCommand(program: Command): void {
  const command = program
    .command('stenosis')
    .description('grade a vessel’s tightest narrowing, from a blurred tube that is fitted to the scan')
    .argument('<file>', 'a scan, or a folder that holds one DICOM series')
    .requiredOption(
      '--path <row,col,row,col...>',
      'the vessel’s ends, with any bends between them. In a volume each point is slice,row,col',
      parsePath,
    )
    .option('--csv <out.csv>', 'also write the grade as a table')
    .option('--report <out.pdf>', 'also write a report')
    .option('--json', 'print one JSON object');
  addInputOptions(
    addReportOptions(addPointSourceOptions(command, 'a scan of a point source of the same tracer')),
  ).action(grade);
}
